package retile.tile.agreement;

import java.util.random.RandomGenerator;

/**
 * Shows a restarted tile that its plan is the newest. A newer one would have been accepted by a
 * quorum, so it is enough that a quorum has accepted none.
 */
public final class NewestPlanCheck<V> {
  private final long nonce;
  private final QuorumRequest<V> request;

  /** Starts asking about the epoch that {@code host} sends in. */
  public NewestPlanCheck(AgreementConfig config, AgreementHost<V> host, RandomGenerator random) {
    nonce = random.nextLong();
    PaxosMessage<V> probe = new PaxosMessage.Probe<>(nonce, false, false);
    request = new QuorumRequest<>(config, host, member -> probe);
  }

  /** Takes any message of the epoch. */
  public void receive(int from, PaxosMessage<V> message) {
    if (message instanceof PaxosMessage.ProbeReply<V> present
        && present.nonce() == nonce
        && !present.pending()) {
      request.answer(from);
    }
  }

  /** Asks again when it is time. */
  public void tick() {
    request.tick();
  }

  /** Returns whether no newer plan existed when the asking began. */
  public boolean isDone() {
    return request.hasQuorum();
  }
}
