package retile.tile.agreement;

import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Replaces a ballot that cannot finish. It probes first, so that a tile without a quorum disturbs
 * nobody; then it gathers promises and hands the result to the new ballot's allocators.
 */
final class BallotOpener<V> {
  private final AgreementConfig config;
  private final AgreementHost<V> host;
  private final AcceptorStore<V> acceptor;
  private final RandomGenerator random;
  private BitSet lastAnswered = new BitSet();
  private long nextAttemptAt;
  private boolean yielded;
  private int failures;
  private boolean wasNeeded;

  private @Nullable QuorumRequest<V> probing;
  private long nonce;
  private long deadline;

  private @Nullable QuorumRequest<V> preparing;
  private @Nullable BallotValue<V> highest;

  BallotOpener(
      AgreementConfig config,
      AgreementHost<V> host,
      AcceptorStore<V> acceptor,
      RandomGenerator random) {
    this.config = config;
    this.host = host;
    this.acceptor = acceptor;
    this.random = random;
  }

  /** Gathers promises for the promised ballot, which this tile has just made. */
  void prepare() {
    PaxosMessage<V> prepare = new PaxosMessage.Prepare<>(acceptor.ballot());
    preparing = new QuorumRequest<>(config, host, member -> prepare);
    deadline = host.now() + 2 * config.timeoutMillis();
    preparing.tick();
  }

  /** Gives the promises that it waits for their whole time again. */
  void restartWait() {
    if (preparing != null && probing == null) {
      deadline = host.now() + 2 * config.timeoutMillis();
    }
  }

  void onPromise(int member, @Nullable BallotValue<V> accepted) {
    if (preparing == null) {
      return;
    }
    preparing.answer(member);
    if (accepted != null && (highest == null || accepted.ballot().isAfter(highest.ballot()))) {
      highest = accepted;
    }
    if (preparing.hasQuorum()) {
      host.listener().onPrepared(acceptor.ballot(), preparing.answered(), highest);
      preparing = null;
      // The promise rule: a value that may have been committed is the only one left to vote for.
      PaxosMessage<V> open =
          new PaxosMessage.StartVoting<>(
              acceptor.ballot(), highest == null ? null : highest.value());
      acceptor.ballot().allocators().forEach(allocator -> host.send(allocator, open));
    }
  }

  /**
   * Leaves the ballot to another opener for a while, which keeps messages linear. One that may not
   * hear this tile, and so may never succeed, is waited for only once.
   */
  void onOtherOpener(int other, boolean heardMe) {
    if (!yielded || (heardMe && other < config.self())) {
      nextAttemptAt =
          Math.max(nextAttemptAt, host.now() + (yielded ? 6 : 1) * config.timeoutMillis());
      yielded = true;
    }
  }

  void onProbeReply(int member, long answeredNonce) {
    if (probing != null && answeredNonce == nonce) {
      boolean hadQuorum = probing.hasQuorum();
      probing.answer(member);
      if (!hadQuorum && probing.hasQuorum()) {
        // Placed allocators that answer a moment later should not be passed over for stand-ins.
        deadline = host.now() + config.retryMillis() / 2;
      }
    }
  }

  /** Returns a ballot to open now, if one is still needed and a quorum has answered. */
  Optional<Ballot> tick(boolean needed) {
    if (preparing != null) {
      preparing.tick();
      if (host.now() >= deadline) {
        preparing = null;
      }
    }
    if (needed && !wasNeeded) {
      nextAttemptAt = Math.max(nextAttemptAt, host.now() + staggerMillis());
    }
    wasNeeded = needed;
    if (!needed) {
      probing = null;
      failures = 0;
      return Optional.empty();
    }
    if (probing == null && host.now() >= nextAttemptAt) {
      probing = probe();
    }
    return probing == null ? Optional.empty() : conclude(probing);
  }

  private @Nullable QuorumRequest<V> probe() {
    if (host.chooseAllocators(config.members().all()).isEmpty()) {
      nextAttemptAt = host.now() + config.timeoutMillis();
      return null;
    }
    host.listener().onProbing(acceptor.ballot());
    nonce = random.nextLong();
    deadline = host.now() + config.timeoutMillis();
    return new QuorumRequest<>(
        config, host, member -> new PaxosMessage.Probe<>(nonce, true, lastAnswered.get(member)));
  }

  private Optional<Ballot> conclude(QuorumRequest<V> request) {
    request.tick();
    if (host.now() < deadline && !request.hasEveryone()) {
      return Optional.empty();
    }
    probing = null;
    lastAnswered = request.answered();
    List<Integer> allocators =
        request.hasQuorum() ? host.chooseAllocators(lastAnswered) : List.of();
    if (allocators.isEmpty()) {
      host.listener().onProbeFailed(lastAnswered, request.hasQuorum());
      failures = Math.min(failures + 1, 3);
      long backOffMillis =
          failures * config.timeoutMillis() + random.nextLong(config.timeoutMillis());
      nextAttemptAt = Math.max(nextAttemptAt, host.now() + backOffMillis);
      return Optional.empty();
    }
    return Optional.of(new Ballot(acceptor.ballot().round() + 1, config.self(), allocators));
  }

  /** Early members go first, and each step doubles the number that try. */
  private long staggerMillis() {
    int doublings = 31 - Integer.numberOfLeadingZeros(config.members().rank(config.self()) + 1);
    return doublings * config.retryMillis() / 4 + random.nextLong(config.retryMillis() / 4 + 1);
  }
}
