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
  private final AgreementConfig terms;
  private final AgreementHost<V> seat;
  private final AcceptorStore<V> ledger;
  private final RandomGenerator random;
  private BitSet lastAnswered = new BitSet();
  private long nextAttemptAt;
  private boolean yielded;
  private int failures;
  private boolean troubled;

  private @Nullable QuorumRequest<V> probing;
  private long nonce;
  private long deadline;

  private @Nullable QuorumRequest<V> preparing;
  private @Nullable BallotValue<V> highest;

  BallotOpener(
      AgreementConfig terms,
      AgreementHost<V> seat,
      AcceptorStore<V> ledger,
      RandomGenerator random) {
    this.terms = terms;
    this.seat = seat;
    this.ledger = ledger;
    this.random = random;
  }

  /** Gathers promises for the ledger's ballot, which this tile has just made. */
  void prepare() {
    PaxosMessage<V> prepare = new PaxosMessage.Prepare<>(ledger.ballot());
    preparing = new QuorumRequest<>(terms, seat, member -> prepare);
    deadline = seat.now() + 2 * terms.timeoutMillis();
    preparing.tick();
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
      preparing = null;
      // The promise rule: a value that may have been committed is the only one left to vote for.
      PaxosMessage<V> open =
          new PaxosMessage.Open<>(ledger.ballot(), highest == null ? null : highest.value());
      ledger.ballot().allocators().forEach(allocator -> seat.send(allocator, open));
    }
  }

  /**
   * Leaves the job to another opener for a while, which keeps messages linear. One that may not
   * hear this tile, and so may never succeed, gets that favour once.
   */
  void onRival(int rival, boolean heardMe) {
    if (!yielded || (heardMe && rival < terms.self())) {
      nextAttemptAt =
          Math.max(nextAttemptAt, seat.now() + (yielded ? 6 : 1) * terms.timeoutMillis());
      yielded = true;
    }
  }

  void onPresent(int member, long answeredNonce) {
    if (probing != null && answeredNonce == nonce) {
      boolean hadQuorum = probing.hasQuorum();
      probing.answer(member);
      if (!hadQuorum && probing.hasQuorum()) {
        // Placed allocators that answer a moment later should not be passed over for stand-ins.
        deadline = seat.now() + terms.retryMillis() / 2;
      }
    }
  }

  /** Returns a ballot to open now, if the trouble lasts and a quorum has answered. */
  Optional<Ballot> tick(boolean trouble) {
    if (preparing != null) {
      preparing.tick();
      if (seat.now() >= deadline) {
        preparing = null;
      }
    }
    if (trouble && !troubled) {
      nextAttemptAt = Math.max(nextAttemptAt, seat.now() + stagger());
    }
    troubled = trouble;
    if (!trouble) {
      probing = null;
      failures = 0;
      return Optional.empty();
    }
    if (probing == null && seat.now() >= nextAttemptAt) {
      probing = probe();
    }
    return probing == null ? Optional.empty() : conclude(probing);
  }

  private @Nullable QuorumRequest<V> probe() {
    if (seat.chooseAllocators(terms.members().all()).isEmpty()) {
      nextAttemptAt = seat.now() + terms.timeoutMillis();
      return null;
    }
    nonce = random.nextLong();
    deadline = seat.now() + terms.timeoutMillis();
    return new QuorumRequest<>(
        terms, seat, member -> new PaxosMessage.Probe<>(nonce, true, lastAnswered.get(member)));
  }

  private Optional<Ballot> conclude(QuorumRequest<V> canvass) {
    canvass.tick();
    if (seat.now() < deadline && !canvass.hasEveryone()) {
      return Optional.empty();
    }
    probing = null;
    lastAnswered = canvass.answered();
    List<Integer> allocators =
        canvass.hasQuorum() ? seat.chooseAllocators(lastAnswered) : List.of();
    if (allocators.isEmpty()) {
      failures = Math.min(failures + 1, 3);
      long backOff = failures * terms.timeoutMillis() + random.nextLong(terms.timeoutMillis());
      nextAttemptAt = Math.max(nextAttemptAt, seat.now() + backOff);
      return Optional.empty();
    }
    return Optional.of(new Ballot(ledger.ballot().round() + 1, terms.self(), allocators));
  }

  /** Early members go first, and each step doubles the number that try. */
  private long stagger() {
    int doublings = 31 - Integer.numberOfLeadingZeros(terms.members().rank(terms.self()) + 1);
    return doublings * terms.retryMillis() / 4 + random.nextLong(terms.retryMillis() / 4 + 1);
  }
}
