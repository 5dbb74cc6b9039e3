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
  private Snapshot.@Nullable Lineage lineage;

  NodeConnector(PeerEndpoint endpoint, TileHost host, EpochState epochState, long boots) {
    this.endpoint = endpoint;
    this.host = host;
    this.epochState = epochState;
    router = new NodeMessageRouter(endpoint, epochState);
    snapshots = new SnapshotStore(endpoint, host, epochState, boots);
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
    lineage = null;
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

  /** Takes a message about snapshots or old copies. */
  void receive(int from, Message.ForNode message) {
    if (message instanceof Message.StoreSnapshot store) {
      snapshots.onStoreRequest(from, store);
    } else if (message instanceof Message.SnapshotStored stored) {
      snapshots.onStored(from, stored);
    } else if (message instanceof Message.SnapshotNotice notice) {
      snapshots.onNotice(from, notice);
    } else if (message instanceof Message.SnapshotWanted wanted) {
      snapshots.onWanted(from, wanted.node());
    } else if (message instanceof Message.FetchSnapshot fetch) {
      Snapshot.Past past = fetch.readsVersion2() ? pastFor(fetch) : null;
      endpoint.send(
          from, new Message.SnapshotReply(fetch.nonce(), snapshots.get(fetch.node()), past));
    } else if (message instanceof Message.SnapshotReply reply && snapshotFetch != null) {
      snapshotFetch.onReply(from, reply);
    } else if (message instanceof Message.SnapshotPending pending && snapshotFetch != null) {
      snapshotFetch.onPending(from, pending);
    } else if (message instanceof Message.OldCopyRuns old) {
      router.onOldCopy(from, old.node());
    }
  }

  /** Returns whether a snapshot has turned up that is older than the run's start with no state. */
  boolean hasEarlierState(NodeId node) {
    Snapshot held = snapshots.get(node);
    return lineage != null && held != null && held.version().lineage().isBefore(lineage);
  }

  void tick(@Nullable Assignment running) {
    if (context != null) {
      collect(context);
    }
    if (running != null) {
      router.announce(running);
    }
    if (snapshotFetch != null && snapshotFetch.advance(epochState)) {
      snapshotFetch = null;
    }
    snapshots.tick();
  }

  void flushSnapshots() {
    snapshots.flush();
  }

  /** A tile that is in another epoch cannot know what the node has done in this one. */
  private Snapshot.Past pastFor(Message.FetchSnapshot fetch) {
    Snapshot.Past past = snapshots.history().of(fetch.node());
    return fetch.epoch() == epochState.epoch()
        ? past
        : new Snapshot.Past(past.marker(), past.removedIn(), false);
  }

  private void collect(TileNodeContext from) {
    byte[] saved = from.takeSaved();
    if (saved == null) {
      return;
    }
    NodeId node = new NodeId(from.instance().name(), from.node());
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

  private void onFetched(NodeId node, Optional<Snapshot> found) {
    if (found.isPresent()) {
      lineage = found.get().version().lineage();
      snapshots.adopt(node, found.get());
      return;
    }
    lineage = snapshots.beginLineage(node, epochState.epoch());
    Snapshot.Past past = snapshots.history().of(node);
    if (!past.neverSaved()) {
      Snapshot.Marker marker = past.marker();
      String cause =
          marker == null
              ? "no tile that answers has a snapshot from its earlier runs"
              : "its snapshot was on tiles "
                  + String.join(", ", endpoint.peers().names(marker.holders()))
                  + ", and none of them gives it";
      host.events()
          .emit(new Event.Notice("snapshot-lost", node + ": starts with no state: " + cause));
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
            onFetched(node, found);
            reply.accept(found.map(snapshot -> snapshot.bytes().clone()));
          };
      host.runner()
          .post(
              () -> {
                if (context == owner) {
                  long nonce = Message.FetchSnapshot.nonceOf(host.random().nextLong());
                  snapshotFetch = new SnapshotFetch(endpoint, snapshots, node, nonce, onFound);
                }
              });
    }
  }
}
