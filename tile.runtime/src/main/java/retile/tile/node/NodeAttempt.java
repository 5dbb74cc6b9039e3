package retile.tile.node;

import org.jspecify.annotations.Nullable;
import retile.tile.host.DecisionLog;
import retile.tile.host.NodeRunner;
import retile.tile.host.TileNodeContext;
import retile.tile.net.PeerEndpoint;
import retile.tile.plan.Assignment;

/** One run of a node, and the ways to end it: a request to stop, a kill, or giving up on it. */
final class NodeAttempt {

  private static final long LONGEST_START_MILLIS = 10_000;
  private static final long LONGEST_CALL_MILLIS = 2_000;

  /** How long after its grace and its cleanup a program must have ended. */
  private static final long LONGEST_KILL_MILLIS = 2_000;

  private final PeerEndpoint endpoint;
  private final StuckNodeMonitor stuckNodes;
  private final TileNodeContext context;
  private final NodeRunner.Run run;
  private boolean stopping;
  private long stopDueAt;
  private @Nullable String killedFor;
  private long call;
  private long calledAt;

  NodeAttempt(
      PeerEndpoint endpoint,
      StuckNodeMonitor stuckNodes,
      TileNodeContext context,
      NodeRunner.Run run) {
    this.endpoint = endpoint;
    this.stuckNodes = stuckNodes;
    this.context = context;
    this.run = run;
  }

  TileNodeContext context() {
    return context;
  }

  NodeRunner.Run run() {
    return run;
  }

  boolean hasEnded() {
    return run.phase() == NodeRunner.Phase.ENDED;
  }

  /** Returns whether the run has been asked to stop. */
  boolean isStopping() {
    return stopping;
  }

  /** Returns whether the run should have ended by now, and has not been killed yet. */
  boolean isOverdue() {
    return stopping && killedFor == null && endpoint.now() >= stopDueAt;
  }

  /** Returns why the run was killed. Its room is not free until it has ended. */
  @Nullable String killedFor() {
    return killedFor;
  }

  /** Asks the run to stop, unless it has been asked before. */
  void stop(Assignment node) {
    if (stopping) {
      return;
    }
    stopping = true;
    stopDueAt =
        endpoint.now()
            + node.instance()
                .application()
                .program()
                .map(program -> program.longestStop().toMillis() + LONGEST_KILL_MILLIS)
                .orElse(2 * endpoint.peers().intervals().timeoutMillis());
    context.cutOff();
    run.stop();
  }

  /** Deals with a run that does not end, and returns whether another may take its place at once. */
  boolean giveUp(Assignment node, String cause) {
    if (node.supervision().fenced()) {
      kill(node, cause);
      return false;
    }
    if (node.instance().application().program().isPresent()) {
      run.kill();
    }
    stuckNodes.watch(node.id(), run);
    return true;
  }

  void kill(Assignment node, String cause) {
    if (killedFor == null && !hasEnded()) {
      endpoint.decisions().log(DecisionLog.Topic.NODE, text -> "kills " + node.id() + ": " + cause);
      killedFor = cause;
      context.cutOff();
      run.kill();
    }
  }

  /** Goes by the tile's own time, in which a pause of the whole process does not count. */
  boolean hangs(boolean wasReady) {
    long current = run.call();
    if (current != call) {
      call = current;
      calledAt = endpoint.now();
    }
    return call != 0
        && endpoint.now() - calledAt >= (wasReady ? LONGEST_CALL_MILLIS : LONGEST_START_MILLIS);
  }
}
