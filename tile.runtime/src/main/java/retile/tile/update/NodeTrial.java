package retile.tile.update;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import retile.api.model.Application;
import retile.tile.node.NodeSupervisor;
import retile.tile.plan.Assignment;
import retile.tile.plan.EpochState;
import retile.tile.plan.UpdateState;
import retile.tile.plan.View;

/**
 * Whether one node on this tile works. A node that an update has changed or added must stay ready
 * for a while before another replica may stop, and the update fails if the node does.
 */
public final class NodeTrial {
  /**
   * How long a program must stay ready. Without a health check it is ready before it has read its
   * arguments.
   */
  public static final long PROGRAM_MILLIS = 3_000;

  /** A component is ready only once its {@code start} has returned. */
  private static final long COMPONENT_MILLIS = 1_000;

  /** A missing component may be on its way. */
  private static final long DEPLOY_MILLIS = 3_000;

  private static final long NEVER = Long.MAX_VALUE;

  private final NodeSupervisor node;
  private boolean changed;
  private boolean proven;
  private long readySince = NEVER;
  private long missingSince = NEVER;
  private int failures;
  private @Nullable String verdict;

  /** Follows a node that is started under a plan. */
  public NodeTrial(NodeSupervisor node, EpochState epochState) {
    this.node = node;
    changed =
        epochState
            .updates()
            .changed()
            .containsKey(node.assignment().instance().application().name());
  }

  /** Looks at the node. Call it after each of its supervisor's steps. */
  public void advance(long now, UpdateState updates) {
    Application application = assignment().instance().application();
    if (!updates.changed().containsKey(application.name())) {
      // A replica that was failing already may outlast the trial unproven.
      changed &= !proven;
    }
    if (!updates.judges(assignment().instance())) {
      verdict = null;
    }
    boolean failed = node.failuresInARow() > failures;
    failures = node.failuresInARow();
    readySince = node.isServing() ? Math.min(readySince, now) : NEVER;
    proven =
        (proven && !failed)
            || now - readySince
                >= (application.program().isPresent() ? PROGRAM_MILLIS : COMPONENT_MILLIS);
    String cause = node.failure().orElse(null);
    if (cause == null || !isJudged(updates)) {
      missingSince = NEVER;
      return;
    }
    boolean mayAwaitDeploy =
        application.component().isPresent() && !NodeSupervisor.isOwnFailure(cause);
    missingSince = failed && mayAwaitDeploy ? Math.min(missingSince, now) : missingSince;
    if (verdict == null && (mayAwaitDeploy ? now - missingSince >= DEPLOY_MILLIS : failed)) {
      verdict = cause;
    }
  }

  /** Returns whether others may rely on the node if it runs. */
  public boolean isProven() {
    return !changed || (proven && verdict == null);
  }

  /** Returns whether a failure of the node takes the update back. */
  public boolean isJudged(UpdateState updates) {
    return changed && node.isInPlace() && updates.judges(assignment().instance());
  }

  public Assignment assignment() {
    return node.assignment();
  }

  /** Returns whether the trial waits for the node, and need do so no longer. */
  boolean hasPassed(UpdateState updates) {
    return updates.judges(assignment().instance()) && node.isInPlace() && isProven();
  }

  /** Returns why the node fails the update, if it does. */
  Optional<String> verdict(UpdateState updates) {
    return Optional.ofNullable(isJudged(updates) ? verdict : null);
  }

  /**
   * One failure after which the node is ready again does not count. A node that has moved for
   * failing fails until it is proven.
   */
  boolean isFailing(View view) {
    return node.isInPlace()
        && !proven
        && (failures > (node.isServing() ? 1 : 0)
            || view.avoidances().containsKey(assignment().instance().application().name()));
  }
}
