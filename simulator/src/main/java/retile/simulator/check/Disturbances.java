package retile.simulator.check;

import java.util.HashSet;
import java.util.Set;
import retile.api.model.Link;
import retile.scenario.Action;
import retile.simulator.virtual.VirtualCluster;

/**
 * What has been done to the cluster so far. The checks read from it whether their conditions hold.
 */
final class Disturbances {
  private final VirtualCluster cluster;
  private final Set<Link> everCut = new HashSet<>();
  private long lastAt;
  private long slowestSyncMillis;
  private boolean networkDisturbed;

  Disturbances(VirtualCluster cluster) {
    this.cluster = cluster;
    everCut.addAll(cluster.system().problem().faults().links());
  }

  /** Takes an action that is about to be carried out. */
  void onAction(Action action) {
    if (action instanceof Action.Cut cut) {
      everCut.addAll(cut.links());
    } else if (action instanceof Action.DiskSpeed disk && disk.sync().isPresent()) {
      slowestSyncMillis = Math.max(slowestSyncMillis, disk.sync().get().toMillis());
    } else if (action instanceof Action.Pause pause) {
      note(pause.length().toMillis());
    } else if (action instanceof Action.GiveOrder given) {
      note(given.limit().toMillis());
    } else if (action instanceof Action.Change change) {
      note(change.limit().toMillis());
    } else if (!(action instanceof Action.Mend || action instanceof Action.Slowdown)) {
      note(0);
    }
    networkDisturbed |=
        action instanceof Action.Partition
            || (action instanceof Action.Network quality
                && (quality.loss() > 0 || !quality.delay().isZero()));
  }

  /** Notes a disturbance that begins now. */
  void note(long lastingMillis) {
    lastAt = Math.max(lastAt, cluster.eventQueue().now() + lastingMillis);
  }

  /**
   * Returns whether the network is sound, and for so many timeouts nothing has happened but cuts,
   * slow solves and slow writes.
   */
  boolean isCalmFor(int timeouts) {
    return cluster.network().isClean()
        && !cluster.connectivity().isPartitioned()
        && cluster.eventQueue().now() - lastAt
            >= timeouts * cluster.longestIntervals().timeoutMillis();
  }

  /** Returns whether no message has ever been lost or late, except on a cut link. */
  boolean wasNetworkAlwaysSound() {
    return !networkDisturbed;
  }

  Set<Link> linksEverCut() {
    return everCut;
  }

  /** Returns the longest time that any disk has been set to take for a write that ends. */
  long slowestSyncMillis() {
    return slowestSyncMillis;
  }
}
