package retile.net.stack;

import java.net.InetSocketAddress;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The addresses of one process, and which of them is in use. If there are several, each is probed
 * in every round, and the one in use is kept for as long as it answers. Thread-safe.
 */
final class PeerRoute {
  private static final int MOST_ADDRESSES = 16;

  /** An address is given up in the third round after its last answer, so two losses are borne. */
  private static final int PATIENCE_ROUNDS = 3;

  private final Map<InetSocketAddress, String> refusals = new HashMap<>();
  private List<InetSocketAddress> addresses = List.of();
  private @Nullable InetSocketAddress chosen;
  private @Nullable InetSocketAddress lastAnswered;
  private @Nullable InetSocketAddress former;
  private boolean unknown;
  private long round;
  private long changedRound;
  private long answeredRound = -PATIENCE_ROUNDS;

  /**
   * Expects the addresses of another host or port. The process may not have heard of its move yet,
   * so the address in use is kept until a new one answers, or it stops answering itself.
   */
  synchronized void expectMove() {
    former = chosen;
  }

  /** Takes the result of a look-up, and returns whether it differs from the last. */
  synchronized boolean update(List<InetSocketAddress> found) {
    if (former != null && found.contains(former)) {
      former = null;
    }
    List<InetSocketAddress> next =
        Stream.concat(Stream.ofNullable(former), found.stream())
            .distinct()
            .limit(MOST_ADDRESSES)
            .toList();
    unknown = found.isEmpty();
    // A name server that is down must not take a working address away.
    if (unknown || Set.copyOf(next).equals(Set.copyOf(addresses))) {
      return false;
    }
    addresses = next;
    changedRound = round;
    refusals.clear();
    if (chosen == null || !next.contains(chosen)) {
      chosen = next.get(0);
      answeredRound = -PATIENCE_ROUNDS;
    }
    return true;
  }

  /** Returns null until a look-up has succeeded. */
  synchronized @Nullable InetSocketAddress address() {
    return chosen;
  }

  /** Returns whether the name has been looked up, and has never had an address. */
  synchronized boolean isUnknown() {
    return unknown && chosen == null;
  }

  /** Starts a round, and returns where to send each of its probes, by the probe's number. */
  synchronized Map<Long, InetSocketAddress> nextProbes() {
    if (round - Math.max(answeredRound, changedRound) >= PATIENCE_ROUNDS) {
      endMove();
    }
    round++;
    Map<Long, InetSocketAddress> probes = new LinkedHashMap<>();
    if (addresses.size() > 1) {
      addresses.forEach(address -> probes.put(round * MOST_ADDRESSES + probes.size(), address));
    }
    return probes;
  }

  synchronized void answered(long probe) {
    long sentRound = probe / MOST_ADDRESSES;
    int place = (int) (probe % MOST_ADDRESSES);
    boolean current =
        sentRound > changedRound && sentRound <= round && round - sentRound < PATIENCE_ROUNDS;
    if (current
        && place < addresses.size()
        && (former != null
            || addresses.get(place).equals(chosen)
            || sentRound - answeredRound >= PATIENCE_ROUNDS)) {
      chosen = addresses.get(place);
      lastAnswered = chosen;
      answeredRound = Math.max(answeredRound, sentRound);
      if (!chosen.equals(former)) {
        endMove();
      }
    }
  }

  private void endMove() {
    InetSocketAddress left = former;
    if (left != null && addresses.size() > 1) {
      former = null;
      update(addresses.stream().filter(address -> !address.equals(left)).toList());
    }
  }

  synchronized void sent(InetSocketAddress address) {
    refusals.remove(address);
  }

  /** Notes a refused send, and returns whether it matters: no other address makes up for it. */
  synchronized boolean refused(InetSocketAddress address, String why) {
    if (!addresses.contains(address)) {
      return false;
    }
    refusals.put(address, why);
    return addresses.size() == 1
        || (round - Math.max(answeredRound, changedRound) > PATIENCE_ROUNDS
            && explainsSilence(address));
  }

  /** Returns why the latest send to one of the addresses was refused, unless another answers. */
  synchronized Optional<String> refusal() {
    return addresses.size() > 1 && round - answeredRound < PATIENCE_ROUNDS
        ? Optional.empty()
        : addresses.stream().filter(this::explainsSilence).findFirst().map(refusals::get);
  }

  /**
   * An address that never worked is not to blame while another leaves this machine, since the
   * process may simply be down.
   */
  private boolean explainsSilence(InetSocketAddress address) {
    return refusals.containsKey(address)
        && (address.equals(lastAnswered)
            || addresses.stream()
                .allMatch(
                    other ->
                        refusals.containsKey(other) || other.getAddress().isLoopbackAddress()));
  }
}
