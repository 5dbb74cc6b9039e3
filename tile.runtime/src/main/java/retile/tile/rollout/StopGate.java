package retile.tile.rollout;

import java.util.List;
import org.jspecify.annotations.Nullable;
import retile.api.host.Event;
import retile.api.host.EventSink;
import retile.api.model.Instance;
import retile.tile.host.DecisionLog;
import retile.tile.host.TileHost;
import retile.tile.net.PeerEndpoint;
import retile.tile.node.NodeSupervisor;
import retile.tile.plan.Assignment;
import retile.tile.plan.EpochState;
import retile.tile.wire.Message;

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
  private final PendingRepairs repairs;

  /** The instance of higher priority that needs this tile, and that a fault may have taken down. */
  private @Nullable String repaired;

  /** False if the repair may have ended on other tiles, which makes this a planned change. */
  private boolean repairIsCertain;

  private long repairSince;
  private long waitingSince = NOT_YET;
  private long ringSince = NOT_YET;
  private boolean reported;

  StopGate(PeerEndpoint endpoint, TileHost host, NodeSupervisor supervisor, EpochState epochState) {
    this.endpoint = endpoint;
    events = host.events();
    permission = new StopPermission(endpoint, supervisor, host.random(), epochState);
    repairs = new PendingRepairs(endpoint, epochState);
  }

  void enter(EpochState next, @Nullable Assignment present) {
    permission.enter(next);
    repairs.enter(next);
    Assignment wanted = next.assignment(endpoint.self());
    String before = repaired;
    repaired = null;
    if (wanted == null || present == null || wanted.id().equals(present.id())) {
      return;
    }
    String instance = wanted.instance().name();
    boolean goesOn = instance.equals(before);
    if ((goesOn || repairs.contains(instance)) && rank(next, wanted) <= rank(next, present)) {
      repaired = instance;
      repairIsCertain = repairs.isNew(instance) || (goesOn && repairIsCertain);
      repairSince = goesOn ? repairSince : endpoint.now();
    }
  }

  void receive(int from, Message message) {
    if (message instanceof Message.StopRequest request) {
      permission.onRequest(from, request);
    } else if (message instanceof Message.StopReply reply) {
      permission.onReply(from, reply);
    }
  }

  /** Returns for how long a repair has waited for this tile, in whichever epochs, or else -1. */
  long repairWaitMillis() {
    return repaired == null ? -1 : endpoint.now() - repairSince;
  }

  /** Takes it that the node's turn has not come. */
  void pause() {
    permission.cancel();
  }

  /** Takes it that the tile has no node to stop. */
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
      return "the repair of " + repaired + " needs this tile";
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
    if (!reported && now - waitingSince >= REPORT_TIMEOUTS * timeoutMillis) {
      reported = true;
      events.emit(
          new Event.Notice("rollout-waits", node.id() + ": its old copy runs on while " + cause));
    }
    endpoint
        .decisions()
        .logChange(
            DecisionLog.Topic.NODE,
            "rollout",
            text ->
                "waits to stop "
                    + node.id()
                    + ": "
                    + String.join(" and ", missing)
                    + " must run and agree");
    return null;
  }

  private static int rank(EpochState epochState, Assignment node) {
    return epochState.instances().stream()
        .map(Instance::name)
        .toList()
        .indexOf(node.instance().name());
  }
}
