package retile.bench.solvers;

import java.time.Duration;
import java.util.Optional;
import retile.api.allocation.Score;
import retile.api.model.Problem;

/** Something that solves a problem against the clock. */
interface Contender {
  /**
   * One solve.
   *
   * @param millis the time that it took
   * @param proven whether it ended with a proof
   * @param score what it found, if the contender can tell
   */
  record SolveTiming(double millis, boolean proven, Optional<Score> score) {}

  SolveTiming solve(Problem problem, Duration limit);
}
