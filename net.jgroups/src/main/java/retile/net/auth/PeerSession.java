package retile.net.auth;

import java.net.SocketAddress;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/**
 * The sending state for one peer: its nonce and wire version, and the latest payloads, in case it
 * wants another nonce.
 */
final class PeerSession {
  private static final int MOST_HELD = 32;

  /**
   * Older payloads count as lost: a late heartbeat would vouch for a process that may have died.
   */
  private static final long HOLD_MILLIS = 250;

  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record SentPayload(long counter, long millis, byte[] payload) {}

  private final Deque<SentPayload> held = new ArrayDeque<>();
  private long counter;
  private long challenged;
  private long warned;
  private long nonce;
  private int version;
  private long clientKeyRank;
  private @Nullable SocketAddress origin;

  PeerSession(long counter) {
    this.counter = counter;
    challenged = counter;
  }

  /** Returns 0 until the peer has given one. */
  long nonce() {
    return nonce;
  }

  /** Returns where a client last sent from. */
  @Nullable SocketAddress origin() {
    return origin;
  }

  /** Returns the rank of the key that a client last used. It may have no other. */
  long clientKeyRank() {
    return clientKeyRank;
  }

  void setOrigin(SocketAddress address, long keyRank) {
    origin = address;
    clientKeyRank = keyRank;
  }

  /** Returns the highest wire version that both speak, once the peer has given a nonce. */
  OptionalInt version() {
    return nonce == 0 ? OptionalInt.empty() : OptionalInt.of(version);
  }

  long next() {
    return ++counter;
  }

  /** Keeps the payload of the latest counter. */
  void hold(byte[] payload, long millis) {
    while (!held.isEmpty() && (held.size() == MOST_HELD || isOld(held.getFirst(), millis))) {
      held.removeFirst();
    }
    held.add(new SentPayload(counter, millis, payload));
  }

  /**
   * Takes a challenge, and returns the payloads that went out without its nonce. The version
   * changes only here, so a recording cannot lower it.
   */
  List<byte[]> acceptChallenge(long echo, long wanted, int shared, long millis) {
    if (echo <= challenged || echo > counter || wanted == nonce) {
      return List.of();
    }
    long firstRefused = nonce == 0 ? 0 : echo;
    challenged = counter;
    nonce = wanted;
    if (shared < version) {
      // They were written for a later release than the peer runs now.
      held.clear();
    }
    version = shared;
    List<byte[]> again =
        held.stream()
            .filter(each -> each.counter() >= firstRefused && !isOld(each, millis))
            .map(SentPayload::payload)
            .toList();
    held.clear();
    return again;
  }

  /** Returns whether a warning answers a later datagram than the last one did, so is no replay. */
  boolean acceptWarning(long echo) {
    if (echo <= warned || echo > counter) {
      return false;
    }
    warned = echo;
    return true;
  }

  private static boolean isOld(SentPayload payload, long millis) {
    return millis - payload.millis() > HOLD_MILLIS;
  }
}
