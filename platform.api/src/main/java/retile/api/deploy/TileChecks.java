package retile.api.deploy;

import java.time.Duration;
import org.osgi.annotation.versioning.ProviderType;
import retile.api.solver.Solver;

/** The tile runtime's own judgement of a new solver or a failed node. Safe from any thread. */
@ProviderType
public interface TileChecks {
  /**
   * Gives a solver the known-answer tests that tiles use, on the calling thread.
   *
   * @param limit how long each test may take
   * @return false if the solver calls a plan optimal that is not the best
   * @throws RuntimeException if the solver throws, or gives an invalid plan
   */
  boolean passesKnownAnswerTests(Solver solver, Duration limit);

  /**
   * Returns whether the {@code failure} of a {@code TileStatus} came from the node's own code, and
   * not from a missing or stopped bundle.
   */
  boolean isOwnFailure(String failure);
}
