package retile.tile.agreement;

import java.util.BitSet;
import java.util.function.IntFunction;

/** One question to all members, repeated to those that have not answered. */
final class QuorumRequest<V> {
  private final AgreementConfig terms;
  private final AgreementHost<V> seat;
  private final IntFunction<PaxosMessage<V>> question;
  private final BitSet answered = new BitSet();
  private long dueAt;
  private int tries;

  QuorumRequest(
      AgreementConfig terms, AgreementHost<V> seat, IntFunction<PaxosMessage<V>> question) {
    this.terms = terms;
    this.seat = seat;
    this.question = question;
    dueAt = seat.now();
  }

  void answer(int member) {
    answered.set(member);
  }

  BitSet answered() {
    return (BitSet) answered.clone();
  }

  boolean hasQuorum() {
    return terms.members().isQuorum(answered);
  }

  boolean hasEveryone() {
    return terms.members().without(answered).isEmpty();
  }

  void tick() {
    if (seat.now() < dueAt) {
      return;
    }
    BitSet missing = terms.members().without(answered);
    if (tries > 0 && !hasQuorum()) {
      seat.search(missing);
    }
    missing.stream().forEach(member -> seat.send(member, question.apply(member)));
    tries++;
    dueAt = seat.now() + (tries < 5 ? terms.retryMillis() : 2 * terms.timeoutMillis());
  }
}
