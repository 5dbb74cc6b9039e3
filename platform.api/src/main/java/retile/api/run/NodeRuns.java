package retile.api.run;

import org.osgi.annotation.versioning.ProviderType;

/** Makes the runs of one tile that need more than a thread. No call blocks. */
@ProviderType
public interface NodeRuns {
  /** Returns a run of the node's program, which has yet to be started. */
  NodeRun program(RunContext context);

  /** Adds the node's health check and lease to a component's run, which has yet to be started. */
  NodeRun watched(RunContext context, NodeRun component);

  /** Kills every program, as a crash of the tile would. */
  void killPrograms();
}
