package retile.tile.wire;

import retile.tile.plan.NodeId;

/** The messages of applications as bytes: a tag, then the fields in order. */
final class NodeCodec {
  private NodeCodec() {}

  static void write(WireWriter out, Message.ForNode message) {
    if (message instanceof Message.Data data) {
      out.number(0).text(data.instance()).bytes(data.payload());
    } else if (message instanceof Message.Mail mail) {
      write(write(out.number(1), mail.from()), mail.to()).bytes(mail.payload());
    } else if (message instanceof Message.Keep keep) {
      write(write(out.number(2), keep.node()), keep.snapshot());
    } else if (message instanceof Message.Kept kept) {
      write(write(out.number(3), kept.node()), kept.version());
    } else if (message instanceof Message.Fetch fetch) {
      write(out.number(4), fetch.node()).number(fetch.epoch()).number(fetch.nonce());
    } else {
      Message.Fetched fetched = (Message.Fetched) message;
      out.number(5)
          .number(fetched.nonce())
          .optional(fetched.snapshot(), snapshot -> write(out, snapshot));
    }
  }

  static Message.ForNode read(WireReader in) throws MalformedException {
    return switch (in.below(6)) {
      case 0 -> new Message.Data(in.text(), in.bytes());
      case 1 -> new Message.Mail(node(in), node(in), in.bytes());
      case 2 -> new Message.Keep(node(in), snapshot(in));
      case 3 -> new Message.Kept(node(in), version(in));
      case 4 -> new Message.Fetch(node(in), in.number(), in.number());
      default -> new Message.Fetched(in.number(), in.optional(() -> snapshot(in)));
    };
  }

  private static WireWriter write(WireWriter out, NodeId node) {
    return out.text(node.instance()).text(node.node());
  }

  private static WireWriter write(WireWriter out, Snapshot.Version version) {
    return out.number(version.epoch()).number(version.sequence());
  }

  private static void write(WireWriter out, Snapshot snapshot) {
    write(out, snapshot.version()).bytes(snapshot.bytes());
  }

  private static NodeId node(WireReader in) throws MalformedException {
    return new NodeId(in.text(), in.text());
  }

  private static Snapshot.Version version(WireReader in) throws MalformedException {
    return new Snapshot.Version(in.number(), in.number());
  }

  private static Snapshot snapshot(WireReader in) throws MalformedException {
    return new Snapshot(version(in), in.bytes());
  }
}
