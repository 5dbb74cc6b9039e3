package retile.tile.net;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;
import retile.api.host.Transport;
import retile.tile.plan.PeerIndex;
import retile.tile.wire.Envelope;
import retile.tile.wire.MalformedException;
import retile.tile.wire.Message;
import retile.tile.wire.WireCodec;

/**
 * Sends each message directly and, where that has been failing, along a route of relays too. Routes
 * come from searches and from relayed messages; relays keep no state.
 */
final class Router {
  private static final class Line {
    private long heardAt = RunningTimeClock.NEVER;
    private List<Integer> route = List.of();
    private long routeAt = RunningTimeClock.NEVER;
  }

  private final PeerIndex roster;
  private final int self;
  private final RunningTimeClock clock;
  private final Transport transport;
  private final WireCodec codec;
  private final @Nullable Line[] lines;
  private final long freshMillis;

  Router(PeerIndex roster, int self, RunningTimeClock clock, Transport transport) {
    this.roster = roster;
    this.self = self;
    this.clock = clock;
    this.transport = transport;
    codec = new WireCodec(roster);
    lines = new Line[roster.peers()];
    freshMillis = roster.pace().heartbeat() * 3 / 2;
  }

  /** Returns when a peer was last heard with no relay between. */
  long heardDirectlyAt(int peer) {
    return line(peer).heardAt;
  }

  boolean hearsDirectly(int peer) {
    Line line = lines[peer];
    return line != null && clock.since(line.heardAt) <= freshMillis;
  }

  void send(int to, Message message) {
    sendAlong(List.of(self, to), message);
    Line line = line(to);
    if (clock.since(line.routeAt) < 10 * roster.pace().timeout()) {
      sendAlong(line.route, message);
    }
  }

  void sendAlong(List<Integer> path, Message message) {
    transmit(new Envelope(path, 1, hearsDirectly(path.get(path.size() - 1)), message));
  }

  void transmit(Envelope envelope) {
    transport.send(roster.name(envelope.path().get(envelope.hop())), codec.encode(envelope));
  }

  /** Returns the envelope if it ends here, and passes it on if not. */
  @Nullable Envelope receive(byte[] bytes) throws MalformedException {
    Envelope envelope = codec.decode(bytes);
    List<Integer> path = envelope.path();
    int hop = envelope.hop();
    if (path.get(hop) != self || path.get(0) == self) {
      return null;
    }
    line(path.get(hop - 1)).heardAt = clock.now();
    if (hop + 1 < path.size()) {
      transmit(new Envelope(path, hop + 1, envelope.heardDirectly(), envelope.message()));
      return null;
    }
    // The way that a search came may not work backwards; only the answer to it shows that.
    if (!(envelope.message() instanceof Message.Search)) {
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
    Line line = line(path.get(0));
    if (envelope.heardDirectly() && hearsDirectly(path.get(0))) {
      line.routeAt = RunningTimeClock.NEVER;
    } else if (path.size() > 2
        && (clock.since(line.routeAt) > freshMillis || path.size() <= line.route.size())) {
      line.route = reversed(path);
      line.routeAt = clock.now();
    }
  }

  private Line line(int peer) {
    Line line = lines[peer];
    if (line == null) {
      line = new Line();
      lines[peer] = line;
    }
    return line;
  }
}
