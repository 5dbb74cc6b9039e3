package retile.bench.solvers;

import java.time.Duration;
import java.util.Optional;
import retile.api.model.Problem;

/** Something that solves a problem against the clock. */
interface Contender {
  /**
   * One solve.
   *
   * @param millis the time that it took
   * @param proven whether it ended with a proof
   * @param score the score of its plan as text, if the contender can tell
   */
  record SolveTiming(double millis, boolean proven, Optional<String> score) {
    /** Returns the text in which a contender's process reports this solve. */
    String toLine() {
      return millis + " " + proven + " " + score.orElse("");
    }

    static SolveTiming fromLine(String line) {
      String[] fields = line.split(" ", 3);
      return new SolveTiming(
          Double.parseDouble(fields[0]),
          Boolean.parseBoolean(fields[1]),
          Optional.of(fields[2]).filter(score -> !score.isEmpty()));
    }
  }

  SolveTiming solve(Problem problem, Duration limit);
}
