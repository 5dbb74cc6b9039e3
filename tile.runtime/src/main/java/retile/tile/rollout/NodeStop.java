package retile.tile.rollout;

import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import retile.api.model.Health;
import retile.api.model.Supervision;
import retile.tile.host.TileHost;
import retile.tile.net.PeerEndpoint;
import retile.tile.node.NodeSupervisor;
import retile.tile.plan.Assignment;
import retile.tile.plan.EpochState;
import retile.tile.plan.NodeId;
import retile.tile.update.NodeTrial;

/** Stops one node of this tile in its turn, if a plan moves, changes or drops it. */
final class NodeStop {
  private static final Duration LONGEST_WAIT_FOR_OTHERS = Duration.ofSeconds(30);

  private final PeerEndpoint endpoint;
  private final NodeSupervisor supervisor;
  private final StepTracker steps;
  private final StopGate gate;
  private final NodeTrial trial;
  private EpochState epochState;
  private List<RolloutStep> before = List.of();
  private @Nullable RolloutStep replacement;
  private long inPlaceAt;

  NodeStop(
      PeerEndpoint endpoint,
      TileHost host,
      NodeSupervisor supervisor,
      StepTracker steps,
      EpochState epochState) {
    this.endpoint = endpoint;
    this.supervisor = supervisor;
    this.steps = steps;
    this.epochState = epochState;
    gate = new StopGate(endpoint, host, epochState);
    trial = new NodeTrial(supervisor, epochState);
    inPlaceAt = endpoint.now();
  }

  NodeSupervisor supervisor() {
    return supervisor;
  }

  NodeTrial trial() {
    return trial;
  }

  /** Returns whether the node runs where and as it should, and others may rely on that. */
  boolean isSettled() {
    return supervisor.isInPlace() && supervisor.isRunning() && trial.isProven();
  }

  StopGate gate() {
    return gate;
  }

  /** Works out what the stop waits for in an epoch. The schedule is made only if it is needed. */
  void enter(EpochState next, Supplier<RolloutSchedule> schedule) {
    epochState = next;
    int self = endpoint.self();
    NodeId node = supervisor.assignment().id();
    Assignment wanted = next.assignment(self, node);
    int movesTo = next.tileOf(node);
    replacement = movesTo < 0 || movesTo == self ? null : RolloutStep.start(movesTo, node);
    if (wanted != null) {
      before = wanted.isSameWork(supervisor.assignment()) ? List.of() : earlierReplicas(wanted);
    } else if (replacement != null && next.formerTileOf(node) != self) {
      // The schedule knows nothing of a copy that is left over from an earlier plan.
      before = List.of(replacement);
    } else {
      before = schedule.get().before(RolloutStep.stop(self, node));
    }
  }

  /** Stops the node if its turn has come. {@code blocked} are the nodes that need its room. */
  void advance(Supplier<List<Assignment>> blocked) {
    trial.advance(endpoint.now(), epochState.updates());
    if (supervisor.isInPlace() || supervisor.isLeaving()) {
      inPlaceAt = endpoint.now();
      gate.reset();
      return;
    }
    Assignment node = supervisor.assignment();
    List<Assignment> needRoom = blocked.get();
    gate.onBlocked(needRoom);
    String reason = reasonToStopAtOnce(node);
    if (reason == null
        && (supervisor.isStopAwaited()
            || (isTurn(node) && !(needRoom.isEmpty() && awaitsSlowStart(node))))) {
      String leave = gate.reasonToStop(node);
      reason = leave == null ? null : whyItsTurn() + (leave.isEmpty() ? "" : "; " + leave);
    } else if (reason == null) {
      gate.pause();
      steps.explainWait("stop", node.id(), before);
    }
    if (reason != null) {
      gate.reset();
      supervisor.stopNode(reason);
    }
  }

  boolean awaitsItsTurn() {
    return !supervisor.isInPlace() && !steps.isTurnAfter(before);
  }

  /** Returns the steps that it needs to hear of. */
  List<RolloutStep> awaited() {
    return supervisor.isInPlace() || !supervisor.isServing()
        ? List.of()
        : Stream.concat(before.stream(), Stream.ofNullable(replacement)).toList();
  }

  /** These stops take no replica down that the plan wants up. */
  private @Nullable String reasonToStopAtOnce(Assignment node) {
    if (epochState.view().isFaulty(endpoint.self())) {
      return "the plan holds this tile for faulty";
    } else if (!epochState.placesInstanceOf(node.id())) {
      return "the plan drops or removes it";
    } else if (!supervisor.isServing()) {
      return "the plan moves or changes it, and it does not run";
    }
    return replacement != null && steps.isDone(replacement) ? "its new copy runs" : null;
  }

  private String whyItsTurn() {
    if (supervisor.isStopAwaited()) {
      return supervisor.assignment().supervision().fenced()
          ? "its new copy waits for it to end"
          : "its new copy asks for the last snapshot";
    }
    return steps.areDone(before)
        ? "the plan moves or changes it, and no other tile's step must come first"
        : "the plan moves or changes it, and it waits no longer for other tiles";
  }

  /** New epochs put off a stop only for so long, and never one that a repair waits for. */
  private boolean isTurn(Assignment node) {
    long timeoutMillis = endpoint.peers().intervals().timeoutMillis();
    int repairTimeouts = gate.blocksOwnReplica(node) ? StepTracker.MOST_WAIT_TIMEOUTS : 1;
    return steps.isTurnAfter(before)
        || gate.repairWaitMillis() >= repairTimeouts * timeoutMillis
        || endpoint.now() - inPlaceAt >= 3 * StepTracker.MOST_WAIT_TIMEOUTS * timeoutMillis;
  }

  /**
   * A new copy that must pass a health check, prove itself, or wait for others, may take far longer
   * than the schedule allows. While nothing needs its room, the old copy serves on meanwhile.
   */
  private boolean awaitsSlowStart(Assignment node) {
    Supervision supervision = node.supervision();
    long provingMillis =
        epochState.updates().changed().containsKey(node.instance().application().name())
            ? 2 * NodeTrial.PROGRAM_MILLIS
            : 0;
    long limitMillis =
        provingMillis
            + supervision
                .health()
                .map(Health::startUp)
                .orElse(supervision.after().isEmpty() ? Duration.ZERO : LONGEST_WAIT_FOR_OTHERS)
                .toMillis();
    return replacement != null
        && before.contains(replacement)
        && endpoint.now() - inPlaceAt < limitMillis;
  }

  /** New settings restart an application's replicas one at a time. */
  private List<RolloutStep> earlierReplicas(Assignment node) {
    return node.instance().application().instances().stream()
        .limit(node.instance().replica() - 1L)
        .flatMap(earlier -> epochState.nodesOf(earlier.name()).stream())
        .filter(other -> epochState.tileOf(other) >= 0)
        .map(other -> RolloutStep.start(epochState.tileOf(other), other))
        .toList();
  }
}
