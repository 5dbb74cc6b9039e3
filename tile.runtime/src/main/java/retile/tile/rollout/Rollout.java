package retile.tile.rollout;

import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import retile.tile.host.DecisionLog;
import retile.tile.host.TileHost;
import retile.tile.net.PeerEndpoint;
import retile.tile.node.NodeSupervisor;
import retile.tile.plan.Assignment;
import retile.tile.plan.EpochState;
import retile.tile.plan.ProtocolIntervals;
import retile.tile.wire.Message;

/** This tile's steps in a plan's schedule. It asks the tiles that it waits for how far they are. */
public final class Rollout {
  /**
   * After this many timeouts it is a step's turn, since a tile that it waits for may never answer.
   * A stop must still pass the {@link StopGate}.
   */
  private static final int MOST_WAIT_TIMEOUTS = 4;

  private final PeerEndpoint endpoint;
  private final NodeSupervisor nodeSupervisor;
  private final StopGate gate;
  private final Map<Integer, Long> subscribers = new TreeMap<>();
  private final Set<RolloutStep> done = new HashSet<>();
  private final BitSet answered = new BitSet();
  private Message.RolloutProgress progress = new Message.RolloutProgress(0, false, false);
  private EpochState epochState;
  private long epoch;
  private @Nullable Assignment wanted;
  private List<RolloutStep> beforeStop = List.of();
  private List<RolloutStep> beforeStart = List.of();
  private @Nullable RolloutStep replacement;
  private long enteredAt;
  private long inPlaceAt;
  private long askAt;
  private boolean asked;

  /** Stops and starts nodes through the tile's supervisor. */
  public Rollout(
      PeerEndpoint endpoint, TileHost host, NodeSupervisor nodeSupervisor, EpochState epochState) {
    this.endpoint = endpoint;
    this.nodeSupervisor = nodeSupervisor;
    this.epochState = epochState;
    gate = new StopGate(endpoint, host, nodeSupervisor, epochState);
  }

  /** Works out this tile's steps in an epoch. */
  public void enter(EpochState next) {
    int self = endpoint.self();
    epochState = next;
    nodeSupervisor.enter(epochState);
    epoch = epochState.epoch();
    wanted = epochState.assignment(self);
    enteredAt = endpoint.now();
    askAt = enteredAt;
    asked = false;
    done.clear();
    answered.clear();
    subscribers.values().removeIf(subscribed -> subscribed < epoch);
    beforeStop = List.of();
    beforeStart = List.of();
    Assignment present = nodeSupervisor.assignment();
    gate.enter(epochState, present);
    int movesTo = present == null ? -1 : epochState.tileOf(present.id());
    replacement = movesTo < 0 || movesTo == self ? null : RolloutStep.start(movesTo);
    if (wanted != null && present != null && wanted.isSameWork(present)) {
      return;
    }
    if (wanted != null && present != null && wanted.id().equals(present.id())) {
      beforeStop = earlierReplicas(wanted);
    } else if (wanted != null || present != null) {
      RolloutSchedule schedule =
          new RolloutSchedule(endpoint.peers(), epochState.committed().decision());
      beforeStop = schedule.before(RolloutStep.stop(self));
      beforeStart = schedule.before(RolloutStep.start(self));
      // The schedule knows nothing of a copy that is left over from an earlier plan.
      if (present != null && replacement != null && epochState.formerTileOf(present.id()) != self) {
        beforeStop = List.of(replacement);
      }
    }
  }

  /** Takes another tile's progress, its request for this tile's, or a message about a stop. */
  public void receive(int from, Message message) {
    gate.receive(from, message);
    if (message instanceof Message.ProgressRequest request && request.epoch() >= epoch) {
      subscribers.merge(from, request.epoch(), Math::max);
      if (request.epoch() == progress.epoch()) {
        endpoint.send(from, progress);
      }
    } else if (message instanceof Message.RolloutProgress other && other.epoch() == epoch) {
      answered.set(from);
      if (other.oldStopped()) {
        done.add(RolloutStep.stop(from));
      }
      if (other.started()) {
        done.add(RolloutStep.start(from));
      }
    }
  }

  /** Takes the steps whose turn has come. Without {@code mayStart} it only stops. */
  public void advance(boolean mayStart) {
    nodeSupervisor.tick();
    Assignment present = nodeSupervisor.assignment();
    if (present != null && !nodeSupervisor.isInPlace()) {
      stopInTurn(present);
    } else {
      inPlaceAt = endpoint.now();
      gate.reset();
    }
    if (wanted != null && nodeSupervisor.assignment() == null) {
      startInTurn(wanted, mayStart);
    }
    boolean oldStopped = nodeSupervisor.isInPlace();
    boolean started = oldStopped && nodeSupervisor.running() != null;
    if (epoch != progress.epoch()
        || oldStopped != progress.oldStopped()
        || started != progress.started()) {
      progress = new Message.RolloutProgress(epoch, oldStopped, started);
      subscribers.forEach(
          (tile, subscribed) -> {
            if (subscribed == epoch) {
              endpoint.send(tile, progress);
            }
          });
    }
    ask();
  }

  private void stopInTurn(Assignment node) {
    String reason = reasonToStopAtOnce(node);
    if (reason == null && (nodeSupervisor.isSnapshotAwaited() || isTurnToStop(node))) {
      String leave = gate.reasonToStop(node);
      reason = leave == null ? null : whyItsTurn() + (leave.isEmpty() ? "" : "; " + leave);
    } else if (reason == null) {
      gate.pause();
      explainWait("stop", node, beforeStop);
    }
    if (reason != null) {
      gate.reset();
      nodeSupervisor.stopNode(reason);
    }
  }

  /** These stops take no replica down that the plan wants up. */
  private @Nullable String reasonToStopAtOnce(Assignment node) {
    if (epochState.view().isFaulty(endpoint.self())) {
      return "the plan holds this tile for faulty";
    } else if (epochState.plan().tilesOf(node.instance().name()).isEmpty()) {
      return "the plan drops or removes it";
    } else if (!nodeSupervisor.isServing()) {
      return "the plan moves or changes it, and it does not run";
    }
    return replacement != null && done.contains(replacement) ? "its new copy runs" : null;
  }

  private String whyItsTurn() {
    if (nodeSupervisor.isSnapshotAwaited()) {
      return "its new copy asks for the last snapshot";
    }
    return done.containsAll(beforeStop)
        ? "the plan moves or changes it, and no other tile's step must come first"
        : "the plan moves or changes it, and it waits no longer for other tiles";
  }

  /** New epochs put off a stop only for so long, and never one that a repair waits for. */
  private boolean isTurnToStop(Assignment node) {
    long timeoutMillis = endpoint.peers().intervals().timeoutMillis();
    boolean forOwnReplica =
        wanted != null
            && wanted.instance().application().name().equals(node.instance().application().name());
    return isTurn(beforeStop)
        || gate.repairWaitMillis() >= (forOwnReplica ? MOST_WAIT_TIMEOUTS : 1) * timeoutMillis
        || endpoint.now() - inPlaceAt >= 3 * MOST_WAIT_TIMEOUTS * timeoutMillis;
  }

  private void startInTurn(Assignment node, boolean mayStart) {
    if (!mayStart) {
      endpoint
          .decisions()
          .logChange(
              DecisionLog.Topic.NODE,
              "rollout",
              text ->
                  "waits to start "
                      + node.id()
                      + ": after a restart, a quorum must confirm that plan "
                      + epoch
                      + " is the newest");
    } else if (isTurn(beforeStart)) {
      endpoint
          .decisions()
          .log(
              DecisionLog.Topic.NODE,
              text ->
                  "starts "
                      + node.id()
                      + ": plan "
                      + epoch
                      + " puts it here, and "
                      + (done.containsAll(beforeStart)
                          ? "no other tile's step must come first"
                          : "it waits no longer for other tiles"));
      nodeSupervisor.startNode(node);
    } else {
      explainWait("start", node, beforeStart);
    }
  }

  private void explainWait(String verb, Assignment node, List<RolloutStep> before) {
    endpoint
        .decisions()
        .logChange(
            DecisionLog.Topic.NODE,
            "rollout",
            text ->
                before.stream()
                    .filter(step -> !done.contains(step))
                    .map(
                        step ->
                            text.tile(step.tile())
                                + (step.starts()
                                    ? " must start its new node"
                                    : " must stop its old node"))
                    .collect(
                        Collectors.joining(
                            " and ",
                            "waits to " + verb + " " + node.id() + ": in plan " + epoch + ", ",
                            " first")));
  }

  /** New settings restart an application's replicas one at a time. */
  private List<RolloutStep> earlierReplicas(Assignment node) {
    return node.instance().application().instances().stream()
        .limit(node.instance().replica() - 1L)
        .flatMap(earlier -> epochState.plan().tilesOf(earlier.name()).stream())
        .map(tile -> RolloutStep.start(endpoint.peers().position(tile)))
        .toList();
  }

  private boolean isTurn(List<RolloutStep> before) {
    return before.isEmpty()
        || done.containsAll(before)
        || endpoint.now() - enteredAt
            >= MOST_WAIT_TIMEOUTS * endpoint.peers().intervals().timeoutMillis();
  }

  private void ask() {
    boolean inSchedule = !isTurn(beforeStop) || !isTurn(beforeStart);
    boolean awaitsReplacement =
        replacement != null && nodeSupervisor.isServing() && !nodeSupervisor.isInPlace();
    if (endpoint.now() < askAt || !(inSchedule || awaitsReplacement)) {
      return;
    }
    ProtocolIntervals intervals = endpoint.peers().intervals();
    askAt = endpoint.now() + (inSchedule ? intervals.probeMillis() : intervals.timeoutMillis());
    BitSet awaited = new BitSet();
    Stream.of(beforeStop.stream(), beforeStart.stream(), Stream.ofNullable(replacement))
        .flatMap(steps -> steps)
        .filter(step -> !done.contains(step))
        .forEach(step -> awaited.set(step.tile()));
    awaited.stream().forEach(tile -> endpoint.send(tile, new Message.ProgressRequest(epoch)));
    if (asked) {
      awaited.andNot(answered);
      endpoint.search(awaited);
    }
    asked = true;
  }
}
