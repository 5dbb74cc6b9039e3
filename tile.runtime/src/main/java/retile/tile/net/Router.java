package retile.tile.net;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;
import retile.api.host.Transport;
import retile.tile.wire.Envelope;
import retile.tile.wire.MalformedException;
import retile.tile.wire.Message;
import retile.tile.wire.WireCodec;

/**
 * Sends each message directly and, where that has been failing, along a route of relays too. Routes
 * come from searches and from relayed messages; relays keep no state.
 */
final class Router {
  private static final class PeerRoute {
    private long heardAt = RunningTimeClock.NEVER;
    private List<Integer> route = List.of();
    private long routeAt = RunningTimeClock.NEVER;
  }

  private final CurrentPeers peers;
  private final int self;
  private final RunningTimeClock clock;
  private final Transport transport;
  private final WireCodec codec;
  private final PeerTable<PeerRoute> routes = new PeerTable<>(PeerRoute::new);

  Router(CurrentPeers peers, int self, RunningTimeClock clock, Transport transport) {
    this.peers = peers;
    this.self = self;
    this.clock = clock;
    this.transport = transport;
    codec = new WireCodec(peers.get());
  }

  /** Returns when a peer was last heard with no relay between. */
  long heardDirectlyAt(int peer) {
    return routes.get(peer).heardAt;
  }

  boolean hearsDirectly(int peer) {
    PeerRoute routeTo = routes.find(peer);
    return routeTo != null && clock.since(routeTo.heardAt) <= freshMillis();
  }

  void send(int to, Message message) {
    sendAlong(List.of(self, to), message);
    PeerRoute routeTo = routes.get(to);
    if (clock.since(routeTo.routeAt) < 10 * peers.intervals().timeoutMillis()) {
      sendAlong(routeTo.route, message);
    }
  }

  void sendAlong(List<Integer> path, Message message) {
    transmit(new Envelope(path, 1, hearsDirectly(path.get(path.size() - 1)), message));
  }

  void transmit(Envelope envelope) {
    int next = envelope.path().get(envelope.hop());
    if (peers.get().isKnown(next)) {
      transport.send(peers.get().name(next), codec.encode(envelope));
    }
  }

  /** Returns the envelope if it ends here, and passes it on if not. */
  @Nullable Envelope receive(byte[] bytes) throws MalformedException {
    Envelope envelope = codec.decode(bytes);
    List<Integer> path = envelope.path();
    int hop = envelope.hop();
    if (path.get(hop) != self || path.get(0) == self) {
      return null;
    }
    routes.get(path.get(hop - 1)).heardAt = clock.now();
    if (hop + 1 < path.size()) {
      transmit(new Envelope(path, hop + 1, envelope.heardDirectly(), envelope.message()));
      return null;
    }
    // The way that a search came may not work backwards; only the answer to it shows that.
    if (!(envelope.message() instanceof Message.RouteRequest)) {
      learn(envelope);
    }
    return envelope;
  }

  static List<Integer> reversed(List<Integer> path) {
    List<Integer> back = new ArrayList<>(path);
    Collections.reverse(back);
    return back;
  }

  private void learn(Envelope envelope) {
    List<Integer> path = envelope.path();
    PeerRoute routeTo = routes.get(path.get(0));
    if (envelope.heardDirectly() && hearsDirectly(path.get(0))) {
      routeTo.routeAt = RunningTimeClock.NEVER;
    } else if (path.size() > 2
        && (clock.since(routeTo.routeAt) > freshMillis() || path.size() <= routeTo.route.size())) {
      routeTo.route = reversed(path);
      routeTo.routeAt = clock.now();
    }
  }

  private long freshMillis() {
    return peers.intervals().heartbeatMillis() * 3 / 2;
  }
}
