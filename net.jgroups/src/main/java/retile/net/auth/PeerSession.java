package retile.net.auth;

import java.net.SocketAddress;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The way to one party: its ticket, and the latest payloads, in case it wants another ticket. */
final class PeerSession {
  private static final int MOST_HELD = 32;

  /** Older payloads count as lost: a late heartbeat would tell of a life that may have ended. */
  private static final long HOLD_MILLIS = 250;

  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Held(long counter, long millis, byte[] payload) {}

  private final Deque<Held> held = new ArrayDeque<>();
  private long counter;
  private long challenged;
  private long ticket;
  private @Nullable SocketAddress origin;

  PeerSession(long counter) {
    this.counter = counter;
    challenged = counter;
  }

  /** Returns 0 until the party has given one. */
  long ticket() {
    return ticket;
  }

  /** Returns where a guest last sent from. */
  @Nullable SocketAddress origin() {
    return origin;
  }

  void heardFrom(SocketAddress address) {
    origin = address;
  }

  long next() {
    return ++counter;
  }

  /** Keeps the payload of the latest counter. */
  void hold(byte[] payload, long millis) {
    while (!held.isEmpty() && (held.size() == MOST_HELD || isOld(held.getFirst(), millis))) {
      held.removeFirst();
    }
    held.add(new Held(counter, millis, payload));
  }

  /** Takes a challenge, and returns the payloads that went out without its ticket. */
  List<byte[]> renew(long echo, long wanted, long millis) {
    if (echo <= challenged || echo > counter || wanted == ticket) {
      return List.of();
    }
    long firstRefused = ticket == 0 ? 0 : echo;
    challenged = counter;
    ticket = wanted;
    List<byte[]> again =
        held.stream()
            .filter(each -> each.counter() >= firstRefused && !isOld(each, millis))
            .map(Held::payload)
            .toList();
    held.clear();
    return again;
  }

  private static boolean isOld(Held payload, long millis) {
    return millis - payload.millis() > HOLD_MILLIS;
  }
}
