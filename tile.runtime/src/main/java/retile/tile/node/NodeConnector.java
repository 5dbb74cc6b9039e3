package retile.tile.node;

import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import retile.api.node.Node;
import retile.tile.host.SharedLed;
import retile.tile.host.TileHost;
import retile.tile.host.TileNodeContext;
import retile.tile.net.PeerEndpoint;
import retile.tile.plan.Assignment;
import retile.tile.plan.NodeId;
import retile.tile.wire.Message;
import retile.tile.wire.Snapshot;

/** Connects one node on this tile to other nodes, and to its snapshots. */
final class NodeConnector {
  private final PeerEndpoint endpoint;
  private final TileHost host;
  private final NodeMessageRouter router;
  private final SnapshotStore snapshots;
  private final SharedLed led;
  private volatile NodeId node;
  private long announceAt;
  private @Nullable TileNodeContext context;
  private @Nullable SnapshotFetch snapshotFetch;
  private Snapshot.@Nullable Lineage lineage;

  NodeConnector(
      PeerEndpoint endpoint,
      TileHost host,
      NodeMessageRouter router,
      SnapshotStore snapshots,
      SharedLed led,
      NodeId node) {
    this.endpoint = endpoint;
    this.host = host;
    this.router = router;
    this.snapshots = snapshots;
    this.led = led;
    this.node = node;
  }

  /** Returns the context for a new run of a node, which is the one that is served from now on. */
  TileNodeContext connect(Assignment assignment) {
    RunOutbox line = new RunOutbox();
    context =
        new TileNodeContext(
            endpoint.self(), assignment, snapshots.epochState(), host.board(), led, line);
    line.owner = context;
    return context;
  }

  /** Goes on under the name that a plan has given the node's instance. */
  void rename(Assignment renamed) {
    node = renamed.id();
    if (context != null) {
      context.rename(renamed);
    }
  }

  /** Takes the node's last save, and ignores it from now on. */
  void disconnect() {
    if (context != null) {
      context.cutOff();
      collect(context);
    }
    context = null;
    lineage = null;
    snapshotFetch = null;
  }

  /** Returns the call that a message makes on the node, if it is one for it. */
  Optional<Consumer<Node>> callFor(int from, Message.ForNode message) {
    if (message instanceof Message.DeviceData data
        && NodeId.parse(data.instance(), node.node()).equals(node)) {
      String device = endpoint.peers().name(from);
      return Optional.of(code -> code.receive(device, data.payload()));
    }
    if (message instanceof Message.NodeData nodeData
        && nodeData.to().equals(node)
        && router.counts(from, nodeData.from())) {
      NodeId sender = snapshots.epochState().named(nodeData.from());
      return Optional.of(
          sender.isSameReplica(node)
              ? code -> code.receiveFromNode(sender.node(), nodeData.payload())
              : code -> code.receiveFromReplica(sender.instance(), nodeData.payload()));
    }
    return Optional.empty();
  }

  /** Takes an answer to the node's search for its snapshot. */
  void receive(int from, Message.ForNode message) {
    if (message instanceof Message.SnapshotReply reply && snapshotFetch != null) {
      snapshotFetch.onReply(from, reply);
    } else if (message instanceof Message.SnapshotPending pending && snapshotFetch != null) {
      snapshotFetch.onPending(from, pending);
    }
  }

  /** Returns whether a snapshot has turned up that is older than the run's start with no state. */
  boolean hasEarlierState() {
    Snapshot held = snapshots.get(node);
    return lineage != null && held != null && held.version().lineage().isBefore(lineage);
  }

  void tick(boolean running) {
    if (context != null) {
      collect(context);
    }
    if (running) {
      announceIfOldCopy();
    }
    if (snapshotFetch != null && snapshotFetch.advance(snapshots.epochState())) {
      snapshotFetch = null;
    }
  }

  /** Tells all tiles once in a timeout, so that the copy goes on getting its messages. */
  private void announceIfOldCopy() {
    boolean isOld = router.mayRunOldCopy(endpoint.self(), node);
    if (isOld && endpoint.now() < announceAt) {
      return;
    }
    announceAt = endpoint.now() + endpoint.peers().intervals().timeoutMillis();
    if (isOld) {
      endpoint.broadcast(new Message.OldCopyRuns(node));
    }
  }

  private void collect(TileNodeContext from) {
    byte[] saved = from.takeSaved();
    if (saved == null) {
      return;
    }

    Snapshot held = snapshots.get(node);
    if (lineage == null && held != null) {
      lineage = held.version().lineage();
    }
    // A node runs on through its own removal if its tile misses that plan.
    if (lineage == null
        || snapshots.history().isObsolete(node, new Snapshot.Version(lineage, from.epoch(), 0))) {
      lineage = snapshots.beginLineage(node, from.epoch());
    }
    snapshots.save(node, lineage, from.epoch(), saved);
  }

  private void onFetched(Optional<Snapshot> found) {
    if (found.isPresent()) {
      lineage = found.get().version().lineage();
      snapshots.adopt(node, found.get());
      return;
    }
    lineage = snapshots.beginLineage(node, snapshots.epochState().epoch());
    Snapshot.Past past = snapshots.history().of(node);
    if (!past.neverSaved()) {
      Snapshot.Marker marker = past.marker();
      String cause =
          marker == null
              ? "no tile that answers has a snapshot from its earlier runs"
              : "its snapshot was on tiles "
                  + String.join(", ", endpoint.peers().names(marker.holders()))
                  + ", and none of them gives it";
      host.events().emit(node.notice("snapshot-lost", "starts with no state: " + cause));
    }
  }

  /** Takes one run's requests to the protocol thread. */
  private final class RunOutbox implements TileNodeContext.Outbox {
    private @Nullable TileNodeContext owner;

    @Override
    public void toDevice(String device, byte[] message) {
      host.runner().post(() -> router.send(node, device, message));
    }

    @Override
    public void toNode(NodeId to, byte[] message) {
      host.runner().post(() -> router.send(node, to, message));
    }

    @Override
    public void log(String line) {
      host.events().emit(node.notice("log", line));
    }

    @Override
    public void fetch(Consumer<Optional<byte[]>> reply) {
      Consumer<Optional<Snapshot>> onFound =
          found -> {
            onFetched(found);
            reply.accept(found.map(snapshot -> snapshot.bytes().clone()));
          };
      host.runner()
          .post(
              () -> {
                if (context == owner) {
                  long nonce = host.random().nextLong();
                  snapshotFetch = new SnapshotFetch(endpoint, snapshots, node, nonce, onFound);
                }
              });
    }
  }
}
