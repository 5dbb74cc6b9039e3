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
  private final PeerEndpoint station;
  private final TileHost host;
  private final NodeMessageRouter courier;
  private final SnapshotStore vault;
  private EpochState term;
  private @Nullable TileNodeContext port;
  private @Nullable SnapshotFetch retrieval;

  NodeConnector(PeerEndpoint station, TileHost host, EpochState term, long boots) {
    this.station = station;
    this.host = host;
    this.term = term;
    courier = new NodeMessageRouter(station, term);
    vault = new SnapshotStore(station, term, boots);
  }

  void enter(EpochState next) {
    term = next;
    courier.enter(next);
    vault.enter(next);
  }

  /** Returns the context for a new life of a node, which is the one that is served from now on. */
  TileNodeContext connect(Assignment assignment) {
    Line line = new Line(assignment.id());
    port = new TileNodeContext(station.self(), assignment, term, host.board(), line);
    line.owner = port;
    return port;
  }

  /** Takes the node's last save, and ignores it from now on. */
  void disconnect() {
    if (port != null) {
      port.cutOff();
      collect(port);
    }
    port = null;
    retrieval = null;
  }

  /** Returns the call that a message makes on the node of an assignment, if it is one for it. */
  Optional<Consumer<Node>> callFor(Assignment assignment, int from, Message.ForNode message) {
    NodeId own = assignment.id();
    if (message instanceof Message.Data data && data.instance().equals(own.instance())) {
      String device = station.roster().name(from);
      return Optional.of(node -> node.receive(device, data.payload()));
    }
    if (message instanceof Message.Mail mail
        && mail.to().equals(own)
        && courier.counts(from, mail.from())) {
      return Optional.of(
          mail.from().instance().equals(own.instance())
              ? node -> node.receiveFromNode(mail.from().node(), mail.payload())
              : node -> node.receiveFromReplica(mail.from().instance(), mail.payload()));
    }
    return Optional.empty();
  }

  /** Takes a message about snapshots. */
  void receive(int from, Message.ForNode message) {
    if (message instanceof Message.Keep keep) {
      vault.onKeep(from, keep);
    } else if (message instanceof Message.Kept kept) {
      vault.onKept(from, kept);
    } else if (message instanceof Message.Fetch fetch) {
      station.send(from, new Message.Fetched(fetch.nonce(), vault.get(fetch.node())));
    } else if (message instanceof Message.Fetched fetched && retrieval != null) {
      retrieval.onFetched(from, fetched);
    }
  }

  void tick() {
    if (port != null) {
      collect(port);
    }
    if (retrieval != null && retrieval.advance(term)) {
      retrieval = null;
    }
    vault.tick();
  }

  private void collect(TileNodeContext from) {
    byte[] saved = from.takeSaved();
    if (saved != null) {
      vault.save(new NodeId(from.instance().name(), from.node()), from.epoch(), saved);
    }
  }

  /** Takes one life's requests to the protocol thread. */
  private final class Line implements TileNodeContext.Outlet {
    private final NodeId node;
    private @Nullable TileNodeContext owner;

    Line(NodeId node) {
      this.node = node;
    }

    @Override
    public void toDevice(String device, byte[] message) {
      host.runner().post(() -> courier.send(node, device, message));
    }

    @Override
    public void toNode(NodeId to, byte[] message) {
      host.runner().post(() -> courier.send(node, to, message));
    }

    @Override
    public void log(String line) {
      host.events().emit(new Event.Notice("log", node + ": " + line));
    }

    @Override
    public void fetch(Consumer<Optional<byte[]>> reply) {
      Consumer<Optional<Snapshot>> onFound =
          found -> {
            found.ifPresent(snapshot -> vault.adopt(node, snapshot));
            reply.accept(found.map(snapshot -> snapshot.bytes().clone()));
          };
      host.runner()
          .post(
              () -> {
                if (port == owner) {
                  retrieval = new SnapshotFetch(station, node, host.random().nextLong(), onFound);
                }
              });
    }
  }
}
