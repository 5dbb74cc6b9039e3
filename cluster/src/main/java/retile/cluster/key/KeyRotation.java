package retile.cluster.key;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;
import retile.api.net.Endpoint;
import retile.api.net.PeerContact;
import retile.api.net.Refusal;
import retile.cluster.folder.KeyRing;
import retile.cluster.request.ParallelRequest;
import retile.cluster.request.RequestReader;

/**
 * An operator's side of replacing the key.
 *
 * <p>There are three steps: all accept the new key, all send with it, and all drop the old ones.
 * Each is on every disk before the next begins, so wherever this stops, any two of the processes
 * understand each other. The operator's folder makes each step first, so it can always start over.
 */
public final class KeyRotation {
  /** Lets datagrams under the old key arrive, and commands that share a folder take up the new. */
  public static final Duration OVERLAP = EndpointKeys.POLL.multipliedBy(3).dividedBy(2);

  private static final Duration ANSWER_LIMIT = Duration.ofSeconds(10);

  private final Endpoint endpoint;
  private final EndpointKeys keys;
  private final Set<String> present;
  private final Set<String> removed;
  private final Duration timeout;
  private KeyRing ring;

  /**
   * Sends nothing yet.
   *
   * @param present the processes that get the new key
   * @param removed those that must not get it, even if they still speak
   * @param timeout how long a process must have been silent to count as away
   */
  public KeyRotation(
      Endpoint endpoint,
      EndpointKeys keys,
      Set<String> present,
      Set<String> removed,
      Duration timeout) {
    this.endpoint = endpoint;
    this.keys = keys;
    this.present = present;
    this.removed = removed;
    this.timeout = timeout;
    ring = keys.ring();
  }

  /** Returns those of some processes that accept more than one key. */
  public static List<String> unfinishedOn(
      Endpoint endpoint, Collection<String> nodes, Duration limit)
      throws IOException, InterruptedException {
    List<String> rotating = new ArrayList<>();
    for (Map.Entry<String, byte[]> reply :
        ParallelRequest.of(endpoint, nodes, KeyState.KIND, new byte[0], limit)
            .replies()
            .entrySet()) {
      if (KeyState.decode(reply.getValue()).rotating()) {
        rotating.add(reply.getKey());
      }
    }
    return rotating;
  }

  /**
   * Has all accept a new key, which nobody uses yet.
   *
   * @return the other processes that are still at work, and would be cut off. The rotation must not
   *     go on unless there are none.
   */
  public Set<String> distribute() throws IOException, InterruptedException {
    List<KeyState> states = statesIn(ask(KeyState.KIND, node -> new byte[0]));
    if (stillHeard(states).isEmpty()) {
      states =
          step(
              keys.ring().withNewKey(states.stream().mapToLong(KeyState::highest).max().orElse(0)));
    }
    return stillHeard(states);
  }

  /** Has all send with the new key. */
  public void switchOver() throws IOException, InterruptedException {
    step(ring.sendingNewest());
  }

  /** Has all drop the old keys. Wait for {@link #OVERLAP} first. */
  public void retire() throws IOException, InterruptedException {
    step(ring.onlyNewest());
  }

  private List<KeyState> step(KeyRing next) throws IOException, InterruptedException {
    ring = next;
    keys.adopt(next);
    Map<String, byte[]> requests = new HashMap<>();
    for (Map.Entry<String, byte[]> offer : ask(KeyRequests.OFFER, node -> new byte[0]).entrySet()) {
      requests.put(
          offer.getKey(),
          SealedRing.of(next, RequestReader.read(offer.getValue(), RequestReader::bytes)).encode());
    }
    List<KeyState> states =
        statesIn(ask(SealedRing.KIND, node -> Objects.requireNonNull(requests.get(node))));
    if (states.stream().anyMatch(state -> state.highest() > next.highest())) {
      throw new KeyOvertakenException();
    }
    return states;
  }

  private Map<String, byte[]> ask(String kind, Function<String, byte[]> request)
      throws IOException, InterruptedException {
    ParallelRequest poll = ParallelRequest.of(endpoint, present, kind, request, ANSWER_LIMIT);
    if (poll.failures().isEmpty()) {
      return poll.replies();
    }
    if (!keys.peersWith(PeerContact.Mismatch.NEWER_KEY).isEmpty()) {
      throw new KeyOvertakenException();
    }
    throw new IOException(
        poll.failures().entrySet().stream()
            .map(
                failure ->
                    (failure.getValue() instanceof Refusal ? "node " + failure.getKey() + ": " : "")
                        + failure.getValue().getMessage())
            .collect(Collectors.joining("; ")));
  }

  private static List<KeyState> statesIn(Map<String, byte[]> replies) throws IOException {
    List<KeyState> states = new ArrayList<>();
    for (byte[] reply : replies.values()) {
      states.add(KeyState.decode(reply));
    }
    return states;
  }

  private Set<String> stillHeard(List<KeyState> states) {
    return states.stream()
        .flatMap(state -> state.silenceMillis().entrySet().stream())
        .filter(silence -> silence.getValue() < timeout.toMillis())
        .map(Map.Entry::getKey)
        .filter(name -> !present.contains(name) && !removed.contains(name))
        .collect(Collectors.toCollection(TreeSet::new));
  }
}
