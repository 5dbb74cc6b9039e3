package retile.simulator.virtual;

import java.util.Set;
import retile.api.status.Epoch;

/** Sees what passes through the fan, for checks that its events cannot show. */
public interface FanProbe {
  /** The fan learns of a plan. */
  void onPlan(Epoch epoch);

  /** It reads the thrust. */
  void onSample(double newtons);

  /** It votes on the answers of these tiles. */
  void onVote(Set<String> tiles);

  /** It sets the motor. */
  void onThrottle(double fraction);
}
