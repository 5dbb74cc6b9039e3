package retile.tile.rollout;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import retile.tile.host.DecisionLog;
import retile.tile.net.PeerEndpoint;
import retile.tile.plan.NodeId;
import retile.tile.plan.ProtocolIntervals;
import retile.tile.wire.Message;

/** Which steps of a plan's schedule are done. It asks other tiles, and answers them. */
final class StepTracker {
  /**
   * After this many timeouts it is a step's turn, since a tile that it waits for may never answer.
   * A stop must still pass the {@link StopGate}.
   */
  static final int MOST_WAIT_TIMEOUTS = 4;

  private final PeerEndpoint endpoint;
  private final Map<Integer, Long> subscribers = new TreeMap<>();
  private final Map<Integer, List<Message.RolloutProgress>> heard = new HashMap<>();
  private Message.RolloutProgress own = new Message.RolloutProgress(0, false, false, List.of());
  private long epoch;
  private long enteredAt;
  private long askAt;
  private boolean asked;

  StepTracker(PeerEndpoint endpoint) {
    this.endpoint = endpoint;
  }

  void enter(long next) {
    epoch = next;
    enteredAt = endpoint.now();
    askAt = enteredAt;
    asked = false;
    heard.clear();
    subscribers.values().removeIf(subscribed -> subscribed < epoch);
  }

  /** Takes another tile's progress, or its request for this tile's. */
  void receive(int from, Message message) {
    if (message instanceof Message.ProgressRequest request && request.epoch() >= epoch) {
      subscribers.merge(from, request.epoch(), Math::max);
      if (request.epoch() == own.epoch()) {
        endpoint.send(from, own);
      }
    } else if (message instanceof Message.RolloutProgress progress && progress.epoch() == epoch) {
      List<Message.RolloutProgress> known = heard.computeIfAbsent(from, tile -> new ArrayList<>());
      if (!known.contains(progress)) {
        known.add(progress);
      }
    }
  }

  /** Tells the tiles that have asked, if this tile's progress has changed. */
  void publish(Message.RolloutProgress progress) {
    if (!progress.equals(own)) {
      own = progress;
      subscribers.forEach(
          (tile, subscribed) -> {
            if (subscribed == epoch) {
              endpoint.send(tile, progress);
            }
          });
    }
  }

  /** A step stays done, whatever its tile says later and in whichever order that arrives. */
  boolean isDone(RolloutStep step) {
    for (Message.RolloutProgress progress : heard.getOrDefault(step.tile(), List.of())) {
      if ((step.starts() ? progress.started() : progress.oldStopped())
          || (!progress.pending().isEmpty() && !progress.pending().contains(step.node()))) {
        return true;
      }
    }
    return false;
  }

  boolean areDone(List<RolloutStep> steps) {
    return steps.isEmpty() || steps.stream().allMatch(this::isDone);
  }

  /** Returns whether some steps are done, or are waited for no longer. */
  boolean isTurnAfter(List<RolloutStep> steps) {
    return isOverdue() || areDone(steps);
  }

  boolean isOverdue() {
    return endpoint.now() - enteredAt
        >= MOST_WAIT_TIMEOUTS * endpoint.peers().intervals().timeoutMillis();
  }

  /**
   * Asks the tiles of those steps that are not done: often while the schedule runs, then rarely.
   */
  void ask(List<RolloutStep> steps, boolean inSchedule) {
    if (endpoint.now() < askAt) {
      return;
    }
    ProtocolIntervals intervals = endpoint.peers().intervals();
    askAt = endpoint.now() + (inSchedule ? intervals.probeMillis() : intervals.timeoutMillis());
    BitSet awaited = new BitSet();
    steps.stream().filter(step -> !isDone(step)).forEach(step -> awaited.set(step.tile()));
    awaited.stream().forEach(tile -> endpoint.send(tile, new Message.ProgressRequest(epoch)));
    if (asked) {
      heard.keySet().forEach(awaited::clear);
      awaited.clear(endpoint.self());
      endpoint.search(awaited);
    }
    asked = true;
  }

  void explainWait(String verb, NodeId node, List<RolloutStep> before) {
    endpoint
        .decisions()
        .logChange(
            DecisionLog.Topic.NODE,
            List.of("rollout", node),
            text ->
                before.stream()
                    .filter(step -> !isDone(step))
                    .map(
                        step ->
                            text.tile(step.tile())
                                + (step.starts() ? " must start " : " must stop ")
                                + step.node())
                    .collect(
                        Collectors.joining(
                            " and ",
                            "waits to " + verb + " " + node + ": in plan " + epoch + ", ",
                            " first")));
  }
}
