package retile.tile.wire;

import retile.tile.plan.NodeId;

/**
 * The messages of applications as bytes: a tag, then the fields in order. Tags from 6 on belong to
 * version 2 of the format.
 */
final class NodeCodec {
  private NodeCodec() {}

  static void write(WireWriter out, Message.ForNode message) {
    if (message instanceof Message.DeviceData data) {
      out.number(0).text(data.instance()).bytes(data.payload());
    } else if (message instanceof Message.NodeData nodeData) {
      write(write(out.number(1), nodeData.from()), nodeData.to()).bytes(nodeData.payload());
    } else if (message instanceof Message.StoreSnapshot store) {
      boolean named = hasLineage(store.snapshot().version());
      write(write(tag(out, named ? 6 : 2), store.node()), store.snapshot(), named);
    } else if (message instanceof Message.SnapshotStored stored) {
      boolean named = hasLineage(stored.version());
      write(write(tag(out, named ? 7 : 3), stored.node()), stored.version(), named);
    } else if (message instanceof Message.FetchSnapshot fetch) {
      write(out.number(4), fetch.node()).number(fetch.epoch()).number(fetch.nonce());
    } else if (message instanceof Message.SnapshotReply reply) {
      Snapshot.Past past = reply.past();
      tag(out, past == null ? 5 : 8)
          .number(reply.nonce())
          .optional(reply.snapshot(), snapshot -> write(out, snapshot, past != null));
      if (past != null) {
        write(out, past);
      }
    } else if (message instanceof Message.SnapshotPending pending) {
      tag(out, 9).number(pending.nonce());
    } else if (message instanceof Message.SnapshotNotice notice) {
      write(write(tag(out, 10), notice.node()), notice.past());
    } else if (message instanceof Message.SnapshotWanted wanted) {
      write(tag(out, 11), wanted.node());
    } else if (message instanceof Message.OldCopyRuns old) {
      write(tag(out, 12), old.node());
    } else if (message instanceof Message.StopRequest request) {
      tag(out, 13).number(request.nonce()).text(request.application()).number(request.replica());
    } else {
      Message.StopReply reply = (Message.StopReply) message;
      tag(out, 14).number(reply.nonce());
      out.list(
          reply.held(),
          held ->
              write(out, held.node())
                  .list(held.instanceNodes(), out::text)
                  .flag(held.running())
                  .flag(held.inPlace())
                  .flag(held.granted()));
      out.list(reply.awaitingRoom(), node -> write(out, node));
    }
  }

  static Message.ForNode read(WireReader in, int tiles) throws MalformedException {
    return switch (in.below(15)) {
      case 0 -> new Message.DeviceData(in.text(), in.bytes());
      case 1 -> new Message.NodeData(node(in), node(in), in.bytes());
      case 2 -> new Message.StoreSnapshot(node(in), snapshot(in, false));
      case 3 -> new Message.SnapshotStored(node(in), version(in, false));
      case 4 -> new Message.FetchSnapshot(node(in), in.number(), in.number());
      case 5 ->
          new Message.SnapshotReply(in.number(), in.optional(() -> snapshot(in, false)), null);
      case 6 -> new Message.StoreSnapshot(node(in), snapshot(in, true));
      case 7 -> new Message.SnapshotStored(node(in), version(in, true));
      case 8 ->
          new Message.SnapshotReply(
              in.number(), in.optional(() -> snapshot(in, true)), past(in, tiles));
      case 9 -> new Message.SnapshotPending(in.number());
      case 10 -> new Message.SnapshotNotice(node(in), past(in, tiles));
      case 11 -> new Message.SnapshotWanted(node(in));
      case 12 -> new Message.OldCopyRuns(node(in));
      case 13 -> new Message.StopRequest(in.number(), in.text(), in.below(Integer.MAX_VALUE));
      default ->
          new Message.StopReply(
              in.number(),
              in.list(
                  () ->
                      new Message.HeldNode(
                          node(in), in.list(in::text), in.flag(), in.flag(), in.flag())),
              in.list(() -> node(in)));
    };
  }

  static WireWriter write(WireWriter out, NodeId node) {
    return out.text(node.spelling()).text(node.node());
  }

  static void write(WireWriter out, Snapshot snapshot, boolean withLineage) {
    write(out, snapshot.version(), withLineage).bytes(snapshot.bytes());
  }

  private static WireWriter write(WireWriter out, Snapshot.Version version, boolean withLineage) {
    if (withLineage) {
      Snapshot.Lineage lineage = version.lineage();
      out.number(lineage.epoch()).number(lineage.sequence()).number(lineage.removedIn());
    }
    return out.number(version.epoch()).number(version.sequence());
  }

  private static void write(WireWriter out, Snapshot.Past past) {
    out.optional(
        past.marker(), marker -> write(out, marker.version(), true).numbers(marker.holders()));
    out.number(past.removedIn()).flag(past.neverSaved());
  }

  static NodeId node(WireReader in) throws MalformedException {
    return NodeId.parse(in.text(), in.text());
  }

  static Snapshot snapshot(WireReader in, boolean withLineage) throws MalformedException {
    return new Snapshot(version(in, withLineage), in.bytes());
  }

  private static WireWriter tag(WireWriter out, int tag) {
    return (tag < 6 ? out : out.needsVersion2()).number(tag);
  }

  private static boolean hasLineage(Snapshot.Version version) {
    return !version.lineage().equals(Snapshot.Lineage.UNNAMED);
  }

  private static Snapshot.Version version(WireReader in, boolean withLineage)
      throws MalformedException {
    Snapshot.Lineage lineage =
        withLineage
            ? new Snapshot.Lineage(in.number(), in.number(), in.number())
            : Snapshot.Lineage.UNNAMED;
    return new Snapshot.Version(lineage, in.number(), in.number());
  }

  private static Snapshot.Past past(WireReader in, int tiles) throws MalformedException {
    return new Snapshot.Past(
        in.optional(() -> new Snapshot.Marker(version(in, true), in.numbersBelow(tiles))),
        in.number(),
        in.flag());
  }
}
