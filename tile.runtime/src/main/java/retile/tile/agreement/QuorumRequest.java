package retile.tile.agreement;

import java.util.BitSet;
import java.util.function.IntFunction;

/** One question to all members, repeated to those that have not answered. */
final class QuorumRequest<V> {
  private final AgreementConfig config;
  private final AgreementHost<V> host;
  private final IntFunction<PaxosMessage<V>> question;
  private final BitSet answered = new BitSet();
  private long dueAt;
  private int tries;

  QuorumRequest(
      AgreementConfig config, AgreementHost<V> host, IntFunction<PaxosMessage<V>> question) {
    this.config = config;
    this.host = host;
    this.question = question;
    dueAt = host.now();
  }

  void answer(int member) {
    answered.set(member);
  }

  BitSet answered() {
    return (BitSet) answered.clone();
  }

  boolean hasQuorum() {
    return config.members().isQuorum(answered);
  }

  boolean hasEveryone() {
    return config.members().without(answered).isEmpty();
  }

  void tick() {
    if (host.now() < dueAt) {
      return;
    }
    BitSet missing = config.members().without(answered);
    if (tries > 0 && !hasQuorum()) {
      host.search(missing);
    }
    missing.stream().forEach(member -> host.send(member, question.apply(member)));
    tries++;
    dueAt = host.now() + (tries < 5 ? config.retryMillis() : 2 * config.timeoutMillis());
  }
}
