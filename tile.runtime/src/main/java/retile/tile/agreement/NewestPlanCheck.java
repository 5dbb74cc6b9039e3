package retile.tile.agreement;

import java.util.random.RandomGenerator;

/**
 * Shows a restarted tile that its plan is the newest. A newer one would have been accepted by a
 * quorum, so it is enough that a quorum has accepted none.
 */
public final class NewestPlanCheck<V> {
  private final long nonce;
  private final QuorumRequest<V> canvass;

  /** Starts asking about the epoch that {@code seat} sends in. */
  public NewestPlanCheck(AgreementConfig terms, AgreementHost<V> seat, RandomGenerator random) {
    nonce = random.nextLong();
    PaxosMessage<V> probe = new PaxosMessage.Probe<>(nonce, false, false);
    canvass = new QuorumRequest<>(terms, seat, member -> probe);
  }

  /** Takes any message of the epoch. */
  public void receive(int from, PaxosMessage<V> motion) {
    if (motion instanceof PaxosMessage.Present<V> present
        && present.nonce() == nonce
        && !present.pending()) {
      canvass.answer(from);
    }
  }

  /** Asks again when it is time. */
  public void tick() {
    canvass.tick();
  }

  /** Returns whether no newer plan existed when the asking began. */
  public boolean isDone() {
    return canvass.hasQuorum();
  }
}
