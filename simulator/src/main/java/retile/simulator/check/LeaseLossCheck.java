package retile.simulator.check;

import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import retile.api.status.Epoch;
import retile.scenario.Connectivity;
import retile.simulator.virtual.VirtualCluster;
import retile.simulator.virtual.VirtualTile;
import retile.tile.plan.NodeId;

/**
 * A fenced node may be stopped for want of a lease only if its tile was out of contact with a
 * quorum, or a plan may hold the tile for faulty. Slow disks and plans under way are no reason.
 */
final class LeaseLossCheck {
  /** A lease of two timeouts, and two more for routes and epochs to catch up after a fault. */
  private static final int TIMEOUTS_BEFORE = 4;

  /** Members stop renewing when they accept a plan, which commits within so many timeouts. */
  private static final int TIMEOUTS_AFTER = 3;

  private static final int WRITES_OF_TWO_PLANS = 8;

  private record LostLease(String tile, NodeId node, long at) {}

  private final VirtualCluster cluster;
  private final Disturbances disturbances;
  private final Predicate<String> hasLostState;
  private final Consumer<InvariantViolation> violations;
  private final Map<String, Long> outOfContactAt = new HashMap<>();
  private final Set<LostLease> unjudged = new LinkedHashSet<>();
  private final Map<String, Epoch> adopted = new HashMap<>();
  private List<String> members = List.of();
  private Set<String> faulty = Set.of();
  private long newest;
  private boolean watching;

  LeaseLossCheck(
      VirtualCluster cluster,
      Disturbances disturbances,
      Predicate<String> hasLostState,
      Consumer<InvariantViolation> violations) {
    this.cluster = cluster;
    this.disturbances = disturbances;
    this.hasLostState = hasLostState;
    this.violations = violations;
  }

  void onCommit(Epoch epoch) {
    members = epoch.members(cluster.system().problem().platform());
    faulty = epoch.faults().tiles();
    newest = epoch.number();
    if (!watching && epoch.applications().stream().anyMatch(each -> each.supervision().fenced())) {
      watching = true;
      if (!disturbances.wasNetworkAlwaysSound()) {
        cluster.tiles().forEach(this::noteOutOfContact);
      }
      cluster.eventQueue().every(0, cluster.longestIntervals().heartbeatMillis(), this::look);
    }
    look();
  }

  void onAdopted(String tile, Epoch epoch) {
    adopted.put(tile, epoch);
  }

  /** Notes which tiles are out of contact now. */
  void look() {
    if (!watching) {
      return;
    }
    Set<String> answering =
        cluster.tiles().stream()
            .filter(tile -> works(tile) && !hasLostState.test(tile))
            .collect(Collectors.toSet());
    for (String tile : cluster.tiles()) {
      if (faulty.contains(tile)
          || !works(tile)
          || cluster.tile(tile).hasInjectedFault()
          || !cluster.network().isClean()
          || !reachesQuorum(tile, members, answering)
          || lacksQuorumOfOwnPlan(tile, answering)) {
        noteOutOfContact(tile);
      }
    }
  }

  /** Takes a fenced node that ends although no plan asks for that. */
  void onLoss(String tile, NodeId node) {
    look();
    LostLease loss = new LostLease(tile, node, cluster.eventQueue().now());
    unjudged.add(loss);
    cluster.eventQueue().after(millisOf(TIMEOUTS_AFTER), () -> judge(loss));
  }

  /** A tile that ends itself is faulty as a result, so what comes later is no excuse. */
  void onSelfFenced(String tile) {
    List.copyOf(unjudged).stream().filter(loss -> loss.tile().equals(tile)).forEach(this::judge);
  }

  private void judge(LostLease loss) {
    if (unjudged.remove(loss)
        && outOfContactAt.getOrDefault(loss.tile(), Long.MIN_VALUE)
            < loss.at() - millisOf(TIMEOUTS_BEFORE)) {
      violations.accept(
          new InvariantViolation(
              Invariant.HEALTHY_WORK,
              "tile " + loss.tile() + " ended " + loss.node() + " while in contact with a quorum"));
    }
  }

  private void noteOutOfContact(String tile) {
    outOfContactAt.put(tile, cluster.eventQueue().now());
  }

  private boolean works(String name) {
    VirtualTile tile = cluster.tile(name);
    return tile.isListening() && !tile.isPaused() && !tile.hasHangingDisk();
  }

  /** A part of the network that has missed a commit cannot know that it is a quorum now. */
  private boolean lacksQuorumOfOwnPlan(String tile, Set<String> answering) {
    Epoch own = adopted.get(tile);
    return own != null
        && own.number() < newest
        && !reachesQuorum(tile, own.members(cluster.system().problem().platform()), answering);
  }

  private boolean reachesQuorum(String tile, List<String> voters, Set<String> answering) {
    Connectivity paths = cluster.connectivity();
    int votes = 0;
    boolean hasFirst = false;
    for (String member : voters) {
      if (answering.contains(member)
          && paths.carries(tile, member)
          && paths.carries(member, tile)) {
        votes++;
        hasFirst |= member.equals(voters.get(0));
      }
    }
    return 2 * votes >= voters.size() + (hasFirst ? 0 : 1);
  }

  private long millisOf(int timeouts) {
    return timeouts * cluster.longestIntervals().timeoutMillis()
        + WRITES_OF_TWO_PLANS * disturbances.slowestSyncMillis();
  }
}
