package retile.simulator.check;

import java.util.HashSet;
import java.util.Set;
import java.util.function.Consumer;
import retile.api.model.Platform;
import retile.api.status.Epoch;

/**
 * While the network has been sound, a plan may call a tile faulty only if something was done to
 * that very tile. A slow disk does not count.
 */
final class DetectionCheck {
  private final Platform first;
  private final Disturbances disturbances;
  private final Consumer<InvariantViolation> violations;
  private final Set<String> struck = new HashSet<>();

  DetectionCheck(
      Platform first, Disturbances disturbances, Consumer<InvariantViolation> violations) {
    this.first = first;
    this.disturbances = disturbances;
    this.violations = violations;
  }

  /** Notes that a tile has given cause to be called faulty. */
  void onStruck(String tile) {
    struck.add(tile);
  }

  /** Takes two plans in a row. */
  void onCommit(Epoch before, Epoch next) {
    if (!disturbances.wasNetworkAlwaysSound() || !disturbances.linksEverCut().isEmpty()) {
      return;
    }
    for (String tile : next.faults().tiles()) {
      if (before.platform(first).position(tile) >= 0
          && !before.faults().tiles().contains(tile)
          && !struck.contains(tile)
          && !next.blamed().contains(tile)) {
        violations.accept(
            new InvariantViolation(
                Invariant.FAIR_DETECTION,
                "epoch " + next.number() + " calls tile " + tile + " faulty, which never failed"));
      }
    }
  }
}
