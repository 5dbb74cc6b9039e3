package retile.tile.rollout;

import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import retile.api.host.Event;
import retile.api.host.EventSink;
import retile.api.model.Instance;
import retile.tile.host.DecisionLog;
import retile.tile.host.TileHost;
import retile.tile.net.PeerEndpoint;
import retile.tile.plan.Assignment;
import retile.tile.plan.EpochState;
import retile.tile.update.NodeTrial;

/**
 * Decides whether a running node whose turn has come may stop before its replacement runs, so that
 * no planned change has two replicas of an application down at once.
 */
final class StopGate {
  private static final int REPORT_TIMEOUTS = 10;
  private static final int FORCE_TIMEOUTS = 15;
  private static final long NOT_YET = Long.MAX_VALUE;

  private final PeerEndpoint endpoint;
  private final EventSink events;
  private final StopPermission permission;

  /** The instance of higher priority that needs the room, and that a fault may have taken down. */
  private @Nullable Instance repaired;

  /** False if the repair may have ended on other tiles, which makes this a planned change. */
  private boolean repairIsCertain;

  private long repairSince;
  private long waitingSince = NOT_YET;
  private long ringSince = NOT_YET;
  private boolean reported;

  StopGate(PeerEndpoint endpoint, TileHost host, EpochState epochState) {
    this.endpoint = endpoint;
    events = host.events();
    permission = new StopPermission(endpoint, host.random(), epochState);
  }

  StopPermission permission() {
    return permission;
  }

  /**
   * Takes a new epoch, and the planned nodes that need the room of the one that this gate is for.
   */
  void enter(
      EpochState next, PendingRepairs repairs, Assignment present, List<Assignment> blocked) {
    permission.enter(next);
    Instance before = repaired;
    Predicate<Instance> wasRepaired = instance -> before != null && instance.isSameReplica(before);
    repaired =
        blocked.stream()
            .filter(node -> !node.id().equals(present.id()))
            .map(Assignment::instance)
            .filter(instance -> wasRepaired.test(instance) || repairs.contains(instance.name()))
            .filter(instance -> next.rank(instance.name()) <= next.rank(present.instance().name()))
            .min(Comparator.comparingInt(instance -> next.rank(instance.name())))
            .orElse(null);
    if (repaired != null) {
      boolean goesOn = wasRepaired.test(repaired);
      repairIsCertain = repairs.isNew(repaired.name()) || (goesOn && repairIsCertain);
      repairSince = goesOn ? repairSince : endpoint.now();
    }
  }

  /**
   * Takes the planned nodes that still need the room. On a shared tile, other stops may give it.
   */
  void onBlocked(List<Assignment> blocked) {
    if (repaired != null && blocked.stream().noneMatch(node -> node.instance().equals(repaired))) {
      repaired = null;
    }
  }

  boolean blocksOwnReplica(Assignment node) {
    return repaired != null
        && repaired.application().name().equals(node.instance().application().name());
  }

  /** Returns for how long a repair has waited for the room, in whichever epochs, or else -1. */
  long repairWaitMillis() {
    return repaired == null ? -1 : endpoint.now() - repairSince;
  }

  /** Takes it that the node's turn has not come. */
  void pause() {
    permission.cancel();
  }

  /** Takes it that the node need not stop, or has been told to. */
  void reset() {
    permission.cancel();
    repaired = null;
    waitingSince = NOT_YET;
    ringSince = NOT_YET;
    reported = false;
  }

  /** Returns why a node may stop now, or null while it may not. */
  @Nullable String reasonToStop(Assignment node) {
    if (repaired != null && repairIsCertain) {
      return "the repair of " + repaired.name() + " needs this tile";
    }
    permission.ask(node);
    List<String> missing = permission.missing();
    if (missing.isEmpty()) {
      return permission.isAlone() ? "" : "the other replicas run and have agreed";
    }
    long now = endpoint.now();
    long timeoutMillis = endpoint.peers().intervals().timeoutMillis();
    waitingSince = Math.min(waitingSince, now);
    ringSince = permission.isInRing() ? Math.min(ringSince, now) : NOT_YET;
    List<String> down = missing.stream().filter(permission::isDown).toList();
    String cause =
        down.isEmpty()
            ? String.join(" and ", missing) + " may be down"
            : String.join(" and ", down) + (down.size() == 1 ? " is down" : " are down");
    if (now - ringSince >= FORCE_TIMEOUTS * timeoutMillis && permission.isGrantedByAllThatRun()) {
      String reason = "the replicas trade tiles in a ring that cannot turn otherwise";
      events.emit(
          new Event.Notice(
              "rollout-forced", node.id() + ": stops although " + cause + ": " + reason));
      return reason;
    }
    // A replica that runs may still have to prove itself.
    long usualMillis = down.isEmpty() ? NodeTrial.PROGRAM_MILLIS : 0;
    if (!reported && now - waitingSince >= REPORT_TIMEOUTS * timeoutMillis + usualMillis) {
      reported = true;
      events.emit(
          new Event.Notice("rollout-waits", node.id() + ": its old copy runs on while " + cause));
    }
    endpoint
        .decisions()
        .logChange(
            DecisionLog.Topic.NODE,
            List.of("rollout", node.id()),
            text ->
                "waits to stop "
                    + node.id()
                    + ": "
                    + String.join(" and ", missing)
                    + " must run and agree");
    return null;
  }
}
