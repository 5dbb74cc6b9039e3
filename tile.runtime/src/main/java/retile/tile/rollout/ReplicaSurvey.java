package retile.tile.rollout;

import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.LongPredicate;
import java.util.stream.Stream;
import retile.api.model.Instance;
import retile.tile.plan.Assignment;
import retile.tile.plan.EpochState;
import retile.tile.plan.NodeId;
import retile.tile.plan.PeerIndex;
import retile.tile.wire.Message;

/** The latest answer of each tile to this tile's requests to stop, within one epoch. */
final class ReplicaSurvey {
  private final EpochState epochState;
  private final BitSet healthy;
  private final Map<Integer, Message.StopReply> replies = new TreeMap<>();

  ReplicaSurvey(EpochState epochState, PeerIndex peers) {
    healthy = peers.healthy(epochState.view());
    this.epochState = epochState;
  }

  void onReply(int from, Message.StopReply reply) {
    if (!epochState.view().isFaulty(from)) {
      replies.merge(from, reply, (known, other) -> other.nonce() >= known.nonce() ? other : known);
    }
  }

  private boolean hasAnswered(int tile) {
    return replies.containsKey(tile);
  }

  boolean hasAnswered(int tile, LongPredicate counts) {
    Message.StopReply reply = replies.get(tile);
    return reply != null && counts.test(reply.nonce());
  }

  /** Returns the instances of a node's application, its own among them, that the plan places. */
  List<String> placedReplicas(NodeId node) {
    return Stream.ofNullable(epochState.instanceOf(node))
        .flatMap(each -> each.application().instances().stream())
        .map(Instance::name)
        .filter(name -> !epochState.plan().tilesOf(name).isEmpty())
        .toList();
  }

  /** Returns the tiles where an instance's nodes are planned, were planned, or have been seen. */
  BitSet tilesOf(String instance) {
    BitSet tiles = new BitSet();
    for (NodeId node : epochState.nodesOf(instance)) {
      Stream.of(epochState.tileOf(node), epochState.formerTileOf(node))
          .filter(tile -> tile >= 0)
          .forEach(tiles::set);
    }
    replies.forEach(
        (tile, reply) -> {
          if (reply.held().stream().anyMatch(held -> isOf(held.node(), instance))) {
            tiles.set(tile);
          }
        });
    return tiles;
  }

  /**
   * Returns whether each node of an instance has a running copy that granted a request whose nonce
   * counts. An old copy is judged by the nodes that its instance had when it started.
   */
  boolean hasGranted(String instance, LongPredicate counts) {
    return grants(counts)
        .filter(grant -> isOf(grant.node(), instance))
        .anyMatch(
            grant ->
                grant.instanceNodes().stream()
                    .allMatch(node -> hasGranted(grant.node().withNode(node), counts)));
  }

  boolean hasGranted(NodeId node, LongPredicate counts) {
    return grants(counts).anyMatch(grant -> node.equals(grant.node()));
  }

  /** Returns whether the answers show that some node of an instance runs nowhere. */
  boolean isDown(String instance) {
    return epochState.nodesOf(instance).stream().anyMatch(this::isDown);
  }

  boolean isDown(NodeId node) {
    int former = epochState.formerTileOf(node);
    return hasAnswered(epochState.tileOf(node))
        && (former < 0 || hasAnswered(former))
        && runningCopies(node).allMatch(this::lacksANode);
  }

  /**
   * An old copy is of no use once a node that its instance no longer has is gone. No plan says
   * where that node was, so every tile must have answered.
   */
  private boolean lacksANode(Message.HeldNode copy) {
    return !copy.inPlace()
        && healthy.stream().allMatch(this::hasAnswered)
        && copy.instanceNodes().stream()
            .map(copy.node()::withNode)
            .anyMatch(other -> !epochState.has(other) && runningCopies(other).findAny().isEmpty());
  }

  /** A tile in another epoch may have another name for the instance. */
  private boolean isOf(NodeId node, String name) {
    Instance instance = epochState.instanceOf(node);
    return instance != null && instance.name().equals(name);
  }

  private Stream<Message.HeldNode> runningCopies(NodeId node) {
    return replies.values().stream()
        .flatMap(reply -> reply.held().stream())
        .filter(held -> held.running() && held.node().equals(node));
  }

  /**
   * Returns whether a node cannot start before a tile has stopped an old copy. That is so if the
   * node waits for room there, or for its own fenced copy there. It is also so if the node comes
   * {@code after} such a node, or waits for a tile whose own old copies wait for such a node in
   * turn.
   */
  boolean waitsFor(NodeId node, int tile) {
    Set<NodeId> seen = new HashSet<>();
    Deque<NodeId> open = new ArrayDeque<>(List.of(node));
    while (!open.isEmpty()) {
      NodeId waiting = open.remove();
      Assignment planned = epochState.assignment(epochState.tileOf(waiting), waiting);
      if (planned == null || !seen.add(waiting)) {
        continue;
      }
      planned
          .supervision()
          .after()
          .forEach(application -> open.addAll(nodesKeepingUnready(application)));
      for (Map.Entry<Integer, Message.StopReply> reply : replies.entrySet()) {
        boolean lacksRoom =
            reply.getKey() == epochState.tileOf(waiting)
                && reply.getValue().awaitingRoom().contains(waiting);
        List<Message.HeldNode> inTheWay =
            reply.getValue().held().stream()
                .filter(
                    old ->
                        old.running()
                            && !old.inPlace()
                            && (lacksRoom
                                || (planned.supervision().fenced() && old.node().equals(waiting))))
                .toList();
        if (reply.getKey() == tile && (lacksRoom || !inTheWay.isEmpty())) {
          return true;
        }
        for (Message.HeldNode old : inTheWay) {
          placedReplicas(old.node()).stream()
              .flatMap(instance -> epochState.nodesOf(instance).stream())
              .filter(other -> other.equals(old.node()) || isDown(other))
              .forEach(open::add);
        }
      }
    }
    return false;
  }

  /**
   * Returns an application's nodes that do not run where planned, or none if an instance is ready.
   */
  private List<NodeId> nodesKeepingUnready(String application) {
    List<List<NodeId>> absent =
        epochState.instances().stream()
            .filter(instance -> instance.application().name().equals(application))
            .map(
                instance ->
                    epochState.nodesOf(instance.name()).stream()
                        .filter(node -> !runsWherePlanned(node))
                        .toList())
            .toList();
    return absent.contains(List.of()) ? List.of() : absent.stream().flatMap(List::stream).toList();
  }

  private boolean runsWherePlanned(NodeId node) {
    Message.StopReply reply = replies.get(epochState.tileOf(node));
    return reply != null
        && reply.held().stream().anyMatch(held -> held.running() && held.node().equals(node));
  }

  private Stream<Message.HeldNode> grants(LongPredicate counts) {
    return replies.values().stream()
        .filter(reply -> counts.test(reply.nonce()))
        .flatMap(reply -> reply.held().stream())
        .filter(Message.HeldNode::granted);
  }
}
