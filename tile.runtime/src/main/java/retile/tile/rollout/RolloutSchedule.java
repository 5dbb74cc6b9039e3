package retile.tile.rollout;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import retile.api.model.Application;
import retile.api.model.Instance;
import retile.api.model.Plan;
import retile.tile.plan.Decision;
import retile.tile.plan.PeerIndex;

/**
 * The order of one plan's steps, which every tile derives alike. Nodes that are down come first. A
 * node starts before its old copy stops unless nodes trade tiles in a ring, and one application's
 * nodes move one at a time.
 */
final class RolloutSchedule {
  private static final int NOWHERE = -1;

  /** A node whose tile changes. {@code from} is nowhere unless an old copy still works. */
  private record Move(Instance instance, int from, int to) {
    Application application() {
      return instance.application();
    }
  }

  private final Map<Integer, Move> leaving = new HashMap<>();
  private final Map<RolloutStep, List<RolloutStep>> prerequisites = new HashMap<>();
  private final Map<Application, List<RolloutStep>> unfinished = new HashMap<>();

  RolloutSchedule(PeerIndex peers, Decision decision) {
    List<Move> moves = moves(peers, decision);
    moves.stream()
        .filter(move -> move.from() != NOWHERE)
        .forEach(move -> leaving.put(move.from(), move));
    moves.stream().filter(move -> move.from() == NOWHERE).forEach(this::addChain);
    // A ring is broken where it is entered, which in this order is at its lowest priority.
    Collections.reverse(moves);
    moves.stream()
        .filter(move -> move.to() != NOWHERE && !sharesRing(move))
        .forEach(this::addChain);
    moves.stream().filter(move -> move.to() != NOWHERE).forEach(this::addChain);
  }

  /**
   * Returns whether a move is in a ring with another replica of its application. The node where a
   * ring is broken is down until the ring has turned, and meanwhile that replica could not stop.
   */
  private boolean sharesRing(Move first) {
    boolean shared = false;
    Move move = leaving.get(first.to());
    for (; move != null && !move.equals(first); move = leaving.get(move.to())) {
      shared |=
          move.application().equals(first.application())
              && !move.instance().equals(first.instance());
    }
    return move != null && shared;
  }

  /** Returns the steps of other tiles that must be done first. They never wait for this one. */
  List<RolloutStep> before(RolloutStep step) {
    return prerequisites.getOrDefault(step, List.of()).stream()
        .filter(other -> other.tile() != step.tile())
        .toList();
  }

  private static List<Move> moves(PeerIndex peers, Decision decision) {
    List<Move> moves = new ArrayList<>();
    for (Instance instance : peers.problem(decision.view(), Plan.EMPTY).instances()) {
      // The first plan's predecessor comes from the system file, and never ran.
      List<String> old =
          decision.epoch() == 1 ? List.of() : decision.previous().tilesOf(instance.name());
      List<String> placed = decision.plan().tilesOf(instance.name());
      for (int node = 0; node < Math.max(old.size(), placed.size()); node++) {
        int from = node < old.size() ? peers.position(old.get(node)) : NOWHERE;
        int to = node < placed.size() ? peers.position(placed.get(node)) : NOWHERE;
        from = decision.view().isFaulty(from) ? NOWHERE : from;
        if (from != to) {
          moves.add(new Move(instance, from, to));
        }
      }
    }
    return moves;
  }

  /** Adds a move, after the moves that make room for it. */
  private void addChain(Move first) {
    Deque<Move> chain = new ArrayDeque<>();
    for (Move move = first;
        move != null
            && move.to() != NOWHERE
            && !prerequisites.containsKey(RolloutStep.start(move.to())); ) {
      chain.push(move);
      move = leaving.get(move.to());
      if (first.equals(move)) {
        addInTurn(first.application(), RolloutStep.stop(first.from()));
        break;
      }
    }
    for (Move move : chain) {
      RolloutStep start = RolloutStep.start(move.to());
      if (move.from() == NOWHERE) {
        prerequisites.put(start, List.of());
        unfinished.computeIfAbsent(move.application(), unused -> new ArrayList<>()).add(start);
      } else {
        addInTurn(move.application(), start);
        addInTurn(move.application(), RolloutStep.stop(move.from()));
      }
    }
  }

  /** Adds a step that waits for all earlier ones of its application. */
  private void addInTurn(Application application, RolloutStep step) {
    if (!prerequisites.containsKey(step)) {
      prerequisites.put(step, unfinished.getOrDefault(application, List.of()));
      unfinished.put(application, new ArrayList<>(List.of(step)));
    }
  }
}
