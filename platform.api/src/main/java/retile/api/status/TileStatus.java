package retile.api.status;

import java.util.List;
import java.util.Optional;

/**
 * One tile's own view.
 *
 * @param tile its name
 * @param up false while its crash switch is on
 * @param epoch the newest plan that it has adopted
 * @param running the node that it runs; on a shared tile, the first of {@code nodes}
 * @param failure why the node that the plan gives it last failed, until that node runs; on a shared
 *     tile, the first of {@code failures}
 * @param allocators the tiles that will vote on the next plan, stand-ins included
 * @param votes what this tile's voter received for the newest plan
 * @param solvers its installed solvers, in the order that it would try them
 * @param nodes all the nodes that it runs, highest priority first
 * @param failures the planned nodes that have failed and do not run yet, highest priority first
 * @param waiting the planned nodes that may not start or become active yet, highest priority first
 * @param crashes the nodes that have lately failed here by their own fault, wherever they run now
 */
public record TileStatus(
    String tile,
    boolean up,
    Optional<Epoch> epoch,
    Optional<Running> running,
    Optional<String> failure,
    List<String> allocators,
    List<Vote> votes,
    List<SolverState> solvers,
    List<Running> nodes,
    List<Failure> failures,
    List<Waiting> waiting,
    List<Crashes> crashes) {
  /** Describes a tile on which no node has lately failed. */
  public TileStatus(
      String tile,
      boolean up,
      Optional<Epoch> epoch,
      Optional<Running> running,
      Optional<String> failure,
      List<String> allocators,
      List<Vote> votes,
      List<SolverState> solvers,
      List<Running> nodes,
      List<Failure> failures,
      List<Waiting> waiting) {
    this(
        tile,
        up,
        epoch,
        running,
        failure,
        allocators,
        votes,
        solvers,
        nodes,
        failures,
        waiting,
        List.of());
  }

  /** Describes a tile on which no node waits. */
  public TileStatus(
      String tile,
      boolean up,
      Optional<Epoch> epoch,
      Optional<Running> running,
      Optional<String> failure,
      List<String> allocators,
      List<Vote> votes,
      List<SolverState> solvers,
      List<Running> nodes,
      List<Failure> failures) {
    this(tile, up, epoch, running, failure, allocators, votes, solvers, nodes, failures, List.of());
  }

  /** Describes a tile that holds at most one node. */
  public TileStatus(
      String tile,
      boolean up,
      Optional<Epoch> epoch,
      Optional<Running> running,
      Optional<String> failure,
      List<String> allocators,
      List<Vote> votes,
      List<SolverState> solvers) {
    this(
        tile,
        up,
        epoch,
        running,
        failure,
        allocators,
        votes,
        solvers,
        running.stream().toList(),
        failure
            .flatMap(
                detail ->
                    epoch
                        .map(plan -> plan.nodes().get(tile))
                        .map(node -> new Failure(node.instance(), node.node(), detail)))
            .stream()
            .toList());
  }

  /** Returns this status with other crashes. */
  public TileStatus withCrashes(List<Crashes> others) {
    return new TileStatus(
        tile,
        up,
        epoch,
        running,
        failure,
        allocators,
        votes,
        solvers,
        nodes,
        failures,
        waiting,
        others);
  }

  /** A node of an instance. */
  public record Running(String instance, String node) {}

  /** Why a node of an instance last failed. */
  public record Failure(String instance, String node, String detail) {}

  /**
   * A node's latest failures on a tile.
   *
   * @param last the node, and why it last failed
   * @param count its failures, each within two minutes of the one before
   * @param secondsAgo when the last was
   * @param recovering whether the node is on this tile, and has not been ready for 30 s since
   */
  public record Crashes(Failure last, int count, long secondsAgo, boolean recovering) {}

  /** Why a node of an instance may not start or become active yet. */
  public record Waiting(String instance, String node, String reason) {}

  /**
   * One allocator's part in a ballot.
   *
   * @param tile where the allocator ran
   * @param solver the solver whose plan it voted for; empty if no vote arrived
   * @param agrees whether it voted for the plan that was committed
   */
  public record Vote(String tile, Optional<String> solver, boolean agrees) {}

  /**
   * An installed solver, and whether the tile is passing it over for a wrong answer or a failure.
   */
  public record SolverState(String name, boolean setAside) {}
}
