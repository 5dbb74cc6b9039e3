package retile.tile.allocator;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import retile.api.allocation.Allocation;
import retile.api.model.Application;
import retile.api.model.Instance;
import retile.api.model.Plan;
import retile.api.status.Order;
import retile.tile.plan.Avoidance;
import retile.tile.plan.EpochState;
import retile.tile.plan.OperatorSettings;
import retile.tile.plan.PeerIndex;
import retile.tile.plan.View;
import retile.tile.solve.ProblemWithoutHeld;
import retile.tile.wire.Message;

/**
 * Decides which tiles an application avoids because its nodes keep failing there. It tries one tile
 * after the other, which is a round. A round in which it works nowhere is followed by a pause, and
 * after the last round it stays where it is.
 *
 * <p>The greedy plan shows whether it has somewhere to go, since that plan is the same on every
 * allocator and no solver gives a worse one.
 */
final class FailureMoves {
  private static final int MOST_MOVES_IN_ROUND = 8;

  /** The pause after each round but the last. */
  private static final List<Duration> PAUSES =
      List.of(Duration.ofMinutes(2), Duration.ofMinutes(20));

  private static final long FORGET_MILLIS = 600_000;

  /** A node that has reached {@code max-failures}, and is free to move. */
  private record FailingNode(String application, int replica, int tile, boolean hadWorked) {}

  private final PeerIndex peers;
  private final Allocation allocation;
  private final NodeReports reports;
  private final AvoidanceAges ages;

  // The greedy plan is too dear to make at every step, so the last results are kept.
  private List<Object> movesFor = List.of();
  private Map<String, Avoidance> moves = Map.of();
  private List<Object> liftedFor = List.of();
  private Map<String, Avoidance> lifted = Map.of();

  FailureMoves(PeerIndex peers, Allocation allocation, NodeReports reports, AvoidanceAges ages) {
    this.peers = peers;
    this.allocation = allocation;
    this.reports = reports;
    this.ages = ages;
  }

  /** Returns what this allocator sees, with the avoidances for the next plan. */
  View choose(EpochState epochState, View seen) {
    View committed = epochState.view();
    List<FailingNode> failing = failing(epochState, seen);
    if (failing.isEmpty() && committed.avoidances().isEmpty()) {
      return seen;
    }
    List<FailingNode> movable =
        failing.stream()
            .filter(node -> node.hadWorked() || !isPaused(committed, node.application()))
            .toList();
    List<Object> input = List.of(epochState, movable);
    if (!input.equals(movesFor)) {
      movesFor = input;
      View next = committed;
      for (Application application : committed.operatorSettings().applications()) {
        next =
            move(
                epochState,
                next,
                application,
                movable.stream()
                    .filter(node -> node.application().equals(application.name()))
                    .toList());
      }
      moves = next.avoidances();
    }
    Map<String, Avoidance> chosen = new TreeMap<>(moves);
    // Forgetting waits for a plan that is due anyway. While something is dropped, it could move the
    // application back to make room.
    if (!seen.equals(committed) && !epochState.dropsAny()) {
      chosen
          .keySet()
          .removeIf(
              name ->
                  ages.millis(name) >= FORGET_MILLIS
                      && failing.stream().noneMatch(node -> node.application().equals(name)));
    }
    return seen.withAvoidances(chosen);
  }

  /**
   * Returns a merged view without the avoidances that an operator ends, and without the tiles whose
   * avoidance would drop an instance.
   */
  View lift(EpochState epochState, View merged) {
    if (merged.avoidances().isEmpty()) {
      return merged;
    }
    List<Object> input = List.of(epochState, merged);
    if (!input.equals(liftedFor)) {
      liftedFor = input;
      View committed = epochState.view();
      boolean onlyMoves =
          merged
              .withAvoidances(committed.avoidances())
              .withActive(committed.active())
              .equals(committed);
      View next = merged.withAvoidances(Map.of());
      for (Application application : merged.operatorSettings().applications()) {
        if (!isClearedByOperator(epochState, merged.operatorSettings(), application)) {
          Avoidance kept = merged.avoidance(application.name());
          next =
              next.withAvoidance(
                  application.name(), onlyMoves ? kept : kept.withOnly(kept.tiles()));
        }
      }
      for (Application application : merged.operatorSettings().applications()) {
        Avoidance avoidance = next.avoidance(application.name());
        if (!avoidance.tiles().isEmpty()
            && !(placesAll(epochState.plan(), committed, application)
                && placesAll(greedy(epochState, next), next, application))) {
          next = next.withAvoidance(application.name(), avoidance.withOnly(List.of()));
        }
      }
      lifted = next.avoidances();
    }
    return merged.withAvoidances(lifted);
  }

  private List<FailingNode> failing(EpochState epochState, View seen) {
    List<FailingNode> failing = new ArrayList<>();
    reports
        .current(seen)
        .forEach(
            (tile, report) -> {
              for (Message.ReportedNode node : report.nodes()) {
                boolean hadWorked = node.condition() == Message.NodeCondition.STOPPED_WORKING;
                if (report.epoch() == epochState.epoch()
                    && (hadWorked || node.condition() == Message.NodeCondition.KEEPS_FAILING)) {
                  failing.add(new FailingNode(node.application(), node.replica(), tile, hadWorked));
                }
              }
            });
    return failing;
  }

  private boolean isPaused(View committed, String application) {
    Avoidance avoidance = committed.avoidance(application);
    return avoidance.paused()
        && (avoidance.rounds() > PAUSES.size()
            || ages.millis(application) < PAUSES.get(avoidance.rounds() - 1).toMillis());
  }

  /**
   * Moves the first of an application's failing nodes that has somewhere to go, or else ends the
   * round.
   */
  private View move(
      EpochState epochState, View view, Application application, List<FailingNode> failing) {
    Avoidance old = view.avoidance(application.name());
    boolean atBound =
        !old.paused() && !old.tiles().isEmpty() && old.tiles().size() % MOST_MOVES_IN_ROUND == 0;
    for (FailingNode node : failing) {
      List<Integer> more = Stream.concat(old.tiles().stream(), Stream.of(node.tile())).toList();
      // Where it failed before it last worked, it may do better by now.
      List<List<Integer>> choices =
          node.hadWorked()
              ? List.of(more, List.of(node.tile()))
              : atBound ? List.of() : List.of(more);
      for (List<Integer> tiles : choices) {
        View next =
            view.withAvoidance(
                application.name(),
                new Avoidance(
                    tiles,
                    node.hadWorked() ? 0 : old.rounds(),
                    false,
                    !node.hadWorked() && !epochState.peers().platform().isShared()));
        if (hasRoom(epochState, view, next, application, node)) {
          return next;
        }
      }
    }
    // With no tile avoided, the application takes no room that another could use.
    return failing.isEmpty() || old.tiles().isEmpty()
        ? view
        : view.withAvoidance(
            application.name(),
            new Avoidance(atBound ? old.tiles() : List.of(), old.rounds() + 1, true, false));
  }

  /**
   * A node that had worked may displace lower priorities. Any other must leave all other instances
   * as they are.
   */
  private boolean hasRoom(
      EpochState epochState, View view, View next, Application application, FailingNode node) {
    Plan before = greedy(epochState, view);
    Plan after = greedy(epochState, next);
    return placesAll(after, next, application)
        && (node.hadWorked()
            || epochState.instances().stream()
                .filter(
                    other ->
                        !other.application().equals(application)
                            || other.replica() != node.replica())
                .map(Instance::name)
                .allMatch(
                    other ->
                        before.tilesOf(other).isEmpty()
                            || before.tilesOf(other).equals(after.tilesOf(other))));
  }

  private Plan greedy(EpochState epochState, View view) {
    return new ProblemWithoutHeld(peers.problem(view, epochState.plan()), view).greedy(allocation);
  }

  private static boolean placesAll(Plan plan, View view, Application application) {
    return application.instances().stream()
        .map(Instance::name)
        .allMatch(name -> view.isHeld(name) || !plan.tilesOf(name).isEmpty());
  }

  private static boolean isClearedByOperator(
      EpochState epochState, OperatorSettings next, Application application) {
    return !epochState.view().operatorSettings().applications().contains(application)
        || application.instances().stream()
            .anyMatch(
                instance ->
                    next.lastChange(new Order.Release(instance.name())) > epochState.epoch());
  }
}
