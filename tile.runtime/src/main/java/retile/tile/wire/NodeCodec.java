package retile.tile.wire;

import retile.tile.plan.NodeId;

/** The messages of applications as bytes: a tag, then the fields in order. */
final class NodeCodec {
  private NodeCodec() {}

  static void write(WireWriter out, Message.ForNode message) {
    if (message instanceof Message.DeviceData data) {
      out.number(0).text(data.instance()).bytes(data.payload());
    } else if (message instanceof Message.NodeData nodeData) {
      write(write(out.number(1), nodeData.from()), nodeData.to()).bytes(nodeData.payload());
    } else if (message instanceof Message.StoreSnapshot store) {
      write(write(out.number(2), store.node()), store.snapshot());
    } else if (message instanceof Message.SnapshotStored stored) {
      write(write(out.number(3), stored.node()), stored.version());
    } else if (message instanceof Message.FetchSnapshot fetch) {
      write(out.number(4), fetch.node()).number(fetch.epoch()).number(fetch.nonce());
    } else {
      Message.SnapshotReply reply = (Message.SnapshotReply) message;
      out.number(5)
          .number(reply.nonce())
          .optional(reply.snapshot(), snapshot -> write(out, snapshot));
    }
  }

  static Message.ForNode read(WireReader in) throws MalformedException {
    return switch (in.below(6)) {
      case 0 -> new Message.DeviceData(in.text(), in.bytes());
      case 1 -> new Message.NodeData(node(in), node(in), in.bytes());
      case 2 -> new Message.StoreSnapshot(node(in), snapshot(in));
      case 3 -> new Message.SnapshotStored(node(in), version(in));
      case 4 -> new Message.FetchSnapshot(node(in), in.number(), in.number());
      default -> new Message.SnapshotReply(in.number(), in.optional(() -> snapshot(in)));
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
