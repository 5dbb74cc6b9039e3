package retile.tile.node;

import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import retile.api.host.Event;
import retile.api.node.Node;
import retile.tile.host.TileHost;
import retile.tile.host.TileNodeContext;
import retile.tile.net.PeerEndpoint;
import retile.tile.plan.Assignment;
import retile.tile.plan.EpochState;
import retile.tile.plan.NodeId;
import retile.tile.wire.Message;
import retile.tile.wire.Snapshot;

/** Connects the node on this tile to the others, and serves the snapshots that this tile keeps. */
final class NodeConnector {
  private final PeerEndpoint endpoint;
  private final TileHost host;
  private final NodeMessageRouter router;
  private final SnapshotStore snapshots;
  private EpochState epochState;
  private @Nullable TileNodeContext context;
  private @Nullable SnapshotFetch snapshotFetch;

  NodeConnector(PeerEndpoint endpoint, TileHost host, EpochState epochState, long boots) {
    this.endpoint = endpoint;
    this.host = host;
    this.epochState = epochState;
    router = new NodeMessageRouter(endpoint, epochState);
    snapshots = new SnapshotStore(endpoint, epochState, boots);
  }

  void enter(EpochState next) {
    epochState = next;
    router.enter(next);
    snapshots.enter(next);
  }

  /** Returns the context for a new run of a node, which is the one that is served from now on. */
  TileNodeContext connect(Assignment assignment) {
    RunOutbox line = new RunOutbox(assignment.id());
    context = new TileNodeContext(endpoint.self(), assignment, epochState, host.board(), line);
    line.owner = context;
    return context;
  }

  /** Takes the node's last save, and ignores it from now on. */
  void disconnect() {
    if (context != null) {
      context.cutOff();
      collect(context);
    }
    context = null;
    snapshotFetch = null;
  }

  /** Returns the call that a message makes on the node of an assignment, if it is one for it. */
  Optional<Consumer<Node>> callFor(Assignment assignment, int from, Message.ForNode message) {
    NodeId own = assignment.id();
    if (message instanceof Message.DeviceData data && data.instance().equals(own.instance())) {
      String device = endpoint.peers().name(from);
      return Optional.of(node -> node.receive(device, data.payload()));
    }
    if (message instanceof Message.NodeData nodeData
        && nodeData.to().equals(own)
        && router.counts(from, nodeData.from())) {
      return Optional.of(
          nodeData.from().instance().equals(own.instance())
              ? node -> node.receiveFromNode(nodeData.from().node(), nodeData.payload())
              : node -> node.receiveFromReplica(nodeData.from().instance(), nodeData.payload()));
    }
    return Optional.empty();
  }

  /** Takes a message about snapshots. */
  void receive(int from, Message.ForNode message) {
    if (message instanceof Message.StoreSnapshot store) {
      snapshots.onStoreRequest(from, store);
    } else if (message instanceof Message.SnapshotStored stored) {
      snapshots.onStored(from, stored);
    } else if (message instanceof Message.FetchSnapshot fetch) {
      endpoint.send(from, new Message.SnapshotReply(fetch.nonce(), snapshots.get(fetch.node())));
    } else if (message instanceof Message.SnapshotReply reply && snapshotFetch != null) {
      snapshotFetch.onReply(from, reply);
    }
  }

  void tick() {
    if (context != null) {
      collect(context);
    }
    if (snapshotFetch != null && snapshotFetch.advance(epochState)) {
      snapshotFetch = null;
    }
    snapshots.tick();
  }

  private void collect(TileNodeContext from) {
    byte[] saved = from.takeSaved();
    if (saved != null) {
      snapshots.save(new NodeId(from.instance().name(), from.node()), from.epoch(), saved);
    }
  }

  /** Takes one run's requests to the protocol thread. */
  private final class RunOutbox implements TileNodeContext.Outbox {
    private final NodeId node;
    private @Nullable TileNodeContext owner;

    RunOutbox(NodeId node) {
      this.node = node;
    }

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
      host.events().emit(new Event.Notice("log", node + ": " + line));
    }

    @Override
    public void fetch(Consumer<Optional<byte[]>> reply) {
      Consumer<Optional<Snapshot>> onFound =
          found -> {
            found.ifPresent(snapshot -> snapshots.adopt(node, snapshot));
            reply.accept(found.map(snapshot -> snapshot.bytes().clone()));
          };
      host.runner()
          .post(
              () -> {
                if (context == owner) {
                  snapshotFetch =
                      new SnapshotFetch(endpoint, node, host.random().nextLong(), onFound);
                }
              });
    }
  }
}
