package retile.tile.rollout;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import retile.api.model.Instance;
import retile.api.model.Plan;
import retile.tile.plan.Assignment;
import retile.tile.plan.Decision;
import retile.tile.plan.NodeId;
import retile.tile.plan.PeerIndex;
import retile.tile.plan.TileRoom;

/**
 * The order of one plan's steps, which every tile derives alike. Nodes that are down come first. A
 * node starts before its old copy stops unless nodes wait for each other's room in a ring, and one
 * application's nodes move one at a time.
 */
final class RolloutSchedule {
  private static final int NOWHERE = -1;

  /** A node whose tile changes. {@code from} is nowhere unless an old copy still works. */
  private record Move(Assignment node, int from, int to) {
    String application() {
      return node.instance().application().name();
    }
  }

  private final PeerIndex peers;

  /** What each tile holds once the steps so far are done. Dropped nodes are gone from the start. */
  private final Map<Integer, List<Assignment>> contents = new HashMap<>();

  private final Map<NodeId, Move> unscheduled = new HashMap<>();
  private final Map<RolloutStep, List<RolloutStep>> prerequisites = new LinkedHashMap<>();
  private final Map<String, List<RolloutStep>> unfinished = new HashMap<>();

  RolloutSchedule(PeerIndex peers, Decision decision) {
    this.peers = peers;
    List<Move> moves = moves(decision);
    moves.forEach(move -> unscheduled.put(move.node().id(), move));
    moves.stream().filter(move -> move.from() == NOWHERE).forEach(this::addChain);
    // A ring is broken where it is entered, which in this order is at its lowest priority.
    Collections.reverse(moves);
    moves.stream().filter(move -> !sharesRing(move)).forEach(this::addChain);
    moves.forEach(this::addChain);
  }

  /** Returns the steps that must be done first. They never wait for this one. */
  List<RolloutStep> before(RolloutStep step) {
    return prerequisites.getOrDefault(step, List.of());
  }

  /** Returns the nodes that a tile starts, in the order in which they get its room. */
  List<NodeId> startsOn(int tile) {
    return prerequisites.keySet().stream()
        .filter(step -> step.starts() && step.tile() == tile)
        .map(RolloutStep::node)
        .toList();
  }

  private List<Move> moves(Decision decision) {
    List<Move> moves = new ArrayList<>();
    for (Instance instance : peers.problem(decision.view(), Plan.EMPTY).instances()) {
      // The first plan's predecessor comes from the system file, and never ran.
      List<String> old =
          decision.epoch() == 1 ? List.of() : decision.previous().tilesOf(instance.name());
      List<String> placed = decision.plan().tilesOf(instance.name());
      for (int index = 0; index < placed.size(); index++) {
        Assignment node = new Assignment(instance, index);
        int from = index < old.size() ? peers.position(old.get(index)) : NOWHERE;
        int to = peers.position(placed.get(index));
        from = decision.view().isFaulty(from) ? NOWHERE : from;
        if (from != NOWHERE) {
          contentsOf(from).add(node);
        }
        if (from != to) {
          moves.add(new Move(node, from, to));
        }
      }
    }
    return moves;
  }

  /**
   * Returns whether a move is in a ring with another replica of its application. The node where a
   * ring is broken is down until the ring has turned, and meanwhile that replica could not stop.
   */
  private boolean sharesRing(Move first) {
    Set<Move> ring = new LinkedHashSet<>();
    Move move = unscheduled.containsKey(first.node().id()) ? first : null;
    while (move != null && ring.add(move)) {
      move = nextToLeave(move, ring);
    }
    return first.equals(move)
        && ring.stream()
            .anyMatch(
                other ->
                    other.application().equals(first.application())
                        && !other.node().instance().equals(first.node().instance()));
  }

  /** Adds a move, after the moves that make room for it. */
  private void addChain(Move first) {
    Deque<Move> chain = new ArrayDeque<>();
    Set<Move> waiting = new HashSet<>();
    for (Move next = first;
        unscheduled.containsKey(first.node().id());
        next = nextToLeave(chain.isEmpty() ? first : chain.element(), waiting)) {
      if (next == null) {
        add(chain.pop());
      } else if (waiting.add(next)) {
        chain.push(next);
      } else {
        addStop(next);
      }
    }
  }

  /**
   * Returns a move that frees room which another needs, or null if that has its room. It prefers
   * one that has room itself, and then one that is not waiting already, since that would close a
   * ring.
   */
  private @Nullable Move nextToLeave(Move move, Set<Move> waiting) {
    return inTheWayOf(move)
        .min(
            Comparator.comparing((Move other) -> waiting.contains(other))
                .thenComparing(other -> inTheWayOf(other).findAny().isPresent()))
        .orElse(null);
  }

  /**
   * Returns the moves away from another's new tile that it must wait for, lowest priority first.
   */
  private Stream<Move> inTheWayOf(Move move) {
    List<Assignment> nodes =
        new ArrayList<>(
            new TileRoom(peers, move.to()).inTheWay(move.node(), contentsOf(move.to())));
    Collections.reverse(nodes);
    return nodes.stream().flatMap(node -> Stream.ofNullable(unscheduled.get(node.id())));
  }

  private void add(Move move) {
    RolloutStep start = RolloutStep.start(move.to(), move.node().id());
    unscheduled.remove(move.node().id());
    contentsOf(move.to()).add(move.node());
    if (move.from() == NOWHERE) {
      prerequisites.put(start, List.of());
      unfinished.computeIfAbsent(move.application(), unused -> new ArrayList<>()).add(start);
    } else {
      addInTurn(move.application(), start);
      addStop(move);
    }
  }

  private void addStop(Move move) {
    if (contentsOf(move.from()).remove(move.node())) {
      addInTurn(move.application(), RolloutStep.stop(move.from(), move.node().id()));
    }
  }

  /** Adds a step that waits for all earlier ones of its application. */
  private void addInTurn(String application, RolloutStep step) {
    prerequisites.put(step, unfinished.getOrDefault(application, List.of()));
    unfinished.put(application, new ArrayList<>(List.of(step)));
  }

  private List<Assignment> contentsOf(int tile) {
    return contents.computeIfAbsent(tile, unused -> new ArrayList<>());
  }
}
