package retile.api.run;

import java.time.Duration;
import java.util.Map;
import org.osgi.annotation.versioning.ProviderType;

/** Makes the runs of one tile that need more than a thread. No call blocks. */
@ProviderType
public interface NodeRuns {
  /** The longest grace that programs get when the tile stops. Its process has 25 s in all. */
  Duration LONGEST_LAST_GRACE = Duration.ofSeconds(15);

  /** Returns a run of the node's program, which has yet to be started. */
  NodeRun program(RunContext context);

  /** Adds the node's health check and lease to a component's run, which has yet to be started. */
  NodeRun watched(RunContext context, NodeRun component);

  /** Kills every program, as a crash of the tile would. */
  void killPrograms();

  /**
   * Returns the needs that do not limit a program here, of {@code cpu} and {@code memory}, each
   * with the reason.
   */
  Map<String, String> unenforced();
}
