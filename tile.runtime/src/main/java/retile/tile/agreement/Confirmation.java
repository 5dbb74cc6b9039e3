package retile.tile.agreement;

import java.util.random.RandomGenerator;

/**
 * Shows a restarted tile that its plan is the newest. A newer one would have been accepted by a
 * quorum, so it is enough that a quorum has accepted none.
 */
public final class Confirmation<V> {
  private final long nonce;
  private final Canvass<V> canvass;

  /** Starts asking about the epoch that {@code seat} sends in. */
  public Confirmation(Terms terms, Seat<V> seat, RandomGenerator random) {
    nonce = random.nextLong();
    Motion<V> probe = new Motion.Probe<>(nonce, false, false);
    canvass = new Canvass<>(terms, seat, member -> probe);
  }

  /** Takes any message of the epoch. */
  public void receive(int from, Motion<V> motion) {
    if (motion instanceof Motion.Present<V> present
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
