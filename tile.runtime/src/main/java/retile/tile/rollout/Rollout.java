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
import retile.tile.net.PeerEndpoint;
import retile.tile.node.NodeSupervisor;
import retile.tile.plan.Assignment;
import retile.tile.plan.EpochState;
import retile.tile.wire.Message;

/** This tile's steps in a plan's schedule. It asks the tiles that it waits for how far they are. */
public final class Rollout {
  /**
   * After this many timeouts a step goes ahead, since a tile that it waits for may never answer.
   */
  private static final int MOST_WAIT_TIMEOUTS = 4;

  private final PeerEndpoint endpoint;
  private final NodeSupervisor nodeSupervisor;
  private final Map<Integer, Long> subscribers = new TreeMap<>();
  private final Set<RolloutStep> done = new HashSet<>();
  private final BitSet answered = new BitSet();
  private Message.RolloutProgress progress = new Message.RolloutProgress(0, false, false);
  private long epoch;
  private @Nullable Assignment wanted;
  private List<RolloutStep> beforeStop = List.of();
  private List<RolloutStep> beforeStart = List.of();
  private long enteredAt;
  private long askAt;
  private boolean asked;

  /** Stops and starts nodes through the tile's supervisor. */
  public Rollout(PeerEndpoint endpoint, NodeSupervisor nodeSupervisor) {
    this.endpoint = endpoint;
    this.nodeSupervisor = nodeSupervisor;
  }

  /** Works out this tile's steps in an epoch. */
  public void enter(EpochState epochState) {
    int self = endpoint.self();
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
    if (wanted != null && present != null && wanted.isSameWork(present)) {
      return;
    }
    if (wanted != null && present != null && wanted.id().equals(present.id())) {
      beforeStop = earlierReplicas(epochState, wanted);
    } else if (wanted != null || present != null) {
      RolloutSchedule schedule =
          new RolloutSchedule(endpoint.peers(), epochState.committed().decision());
      beforeStop = schedule.before(RolloutStep.stop(self));
      beforeStart = schedule.before(RolloutStep.start(self));
    }
  }

  /** Takes another tile's progress, or its request for this tile's. */
  public void receive(int from, Message message) {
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
    if (isTurn(beforeStop)) {
      nodeSupervisor.stopNode(
          done.containsAll(beforeStop)
              ? "the plan moves, drops or changes it, and no other tile's step must come first"
              : "the plan moves, drops or changes it, and it waits no longer for other tiles");
    } else {
      explainWait("stop", node, beforeStop);
    }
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
  private List<RolloutStep> earlierReplicas(EpochState epochState, Assignment node) {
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
    if (endpoint.now() < askAt || (isTurn(beforeStop) && isTurn(beforeStart))) {
      return;
    }
    askAt = endpoint.now() + endpoint.peers().intervals().probeMillis();
    BitSet awaited = new BitSet();
    Stream.concat(beforeStop.stream(), beforeStart.stream())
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
