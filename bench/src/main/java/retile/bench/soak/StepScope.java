package retile.bench.soak;

import java.util.Collection;
import java.util.HashSet;
import java.util.Set;

/** What one step may disturb. All else must go on as if nothing had happened. */
final class StepScope {
  /** The tiles that may be called faulty, and may lose their programs. */
  final Set<String> failing = new HashSet<>();

  /** The tiles that the step takes the work from. */
  final Set<String> vacated = new HashSet<>();

  /** The applications or instances whose programs may be restarted. */
  final Set<String> changed = new HashSet<>();

  /**
   * Whether the step does something that no cluster can prepare for, as opposed to a planned
   * change.
   */
  boolean hasFaults;

  /** Whether any instance may move. Those that the plan leaves in place must still run on. */
  boolean moves;

  /** Whether all programs stop. */
  boolean stopsAll;

  void fail(Collection<String> tiles) {
    failing.addAll(tiles);
    hasFaults = true;
  }

  boolean touches(WitnessLine copy) {
    return stopsAll
        || failing.contains(copy.tile())
        || vacated.contains(copy.tile())
        || changed.contains(copy.application())
        || changed.contains(copy.instance());
  }
}
