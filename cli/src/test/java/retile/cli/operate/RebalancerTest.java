package retile.cli.operate;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import retile.allocation.PlanAllocation;
import retile.allocation.balance.Rebalancer;
import retile.allocation.kit.RandomProblems;
import retile.api.allocation.Allocation;
import retile.api.allocation.Score;
import retile.api.allocation.Verdict;
import retile.api.model.Plan;
import retile.api.model.Problem;
import retile.file.SystemFile;
import retile.solver.search.SearchSolver;

/** The search for an even plan. It needs a solver and system files, which its own module lacks. */
class RebalancerTest {
  private static final String THREE = "platform: {tiles: [a, b, c], links: all, capacity: 9}\n";

  @Test
  void anEmptyTileGetsItsShareFromTheFullest() {
    assertMoves(
        """
        applications: [{name: x, nodes: [1, 2, 3, 4, 5, 6, 7]}]
        previous: {x: [a, a, a, a, a, b, b]}
        """,
        2,
        5);
  }

  @Test
  void aDifferenceOfOneIsEven() {
    assertMoves(
        """
        applications: [{name: x, nodes: [1, 2, 3, 4]}]
        previous: {x: [c, c, a, b]}
        """,
        0,
        1);
  }

  @Test
  void aNodeMakesWayForOneThatCannotReachTheEmptyTile() {
    assertMoves(
        """
        applications: [{name: x, nodes: [1, 2], only: [a, b]}, {name: y}]
        previous: {x: [a, a], y: [b]}
        """,
        2,
        0);
  }

  @Test
  void nodesThatMustShareATileMoveTogether() {
    assertMoves(
        """
        applications: [{name: x, grid: 1x2, max-hops: 0}, {name: y, grid: 1x2, max-hops: 0}, {name: z, grid: 1x2, max-hops: 0}]
        previous: {x: [a, a], y: [a, a], z: [b, b]}
        """,
        2,
        3);
  }

  @Test
  void aDrainedTileGetsNothing() {
    assertMoves(
        """
        applications: [{name: x, nodes: [1, 2, 3, 4]}]
        cordoned: [c]
        previous: {x: [a, a, b, b]}
        """,
        0,
        2);
  }

  @Test
  void theActiveReplicaMovesOnlyIfNothingElseHelps() {
    String system =
        """
        applications: [{name: x%s}, {name: pilot, replicas: 2, standby: true, command: /opt/pilot}]
        previous: {x: [a], pilot-1: [a], pilot-2: [b]}
        """;
    assertEquals(List.of("a"), assertMoves(system.formatted(""), 1, 0).tilesOf("pilot-1"));
    assertEquals(
        List.of("c"), assertMoves(system.formatted(", only: [a]"), 1, 0).tilesOf("pilot-1"));
  }

  @Test
  void onRandomPlatformsEachMoveHelpsAndASecondRunChangesNothing() {
    Allocation allocation = new PlanAllocation();
    int changed = 0;
    for (long seed = 0; seed < 300; seed++) {
      Problem drawn = RandomProblems.shared(seed, 6, 14);
      Set<String> away = Set.of(drawn.platform().tiles().get(0));
      Plan before = allocation.fallback(drawn.withCordoned(away).withPrevious(Plan.EMPTY)).plan();
      Problem problem = drawn.withCordoned(Set.of()).withPrevious(before);
      if (!(allocation.check(problem, before) instanceof Verdict.Valid start)) {
        continue;
      }
      Plan after = Rebalancer.evenOut(problem, new SearchSolver());
      Score score = ((Verdict.Valid) allocation.check(problem, after)).score();
      assertEquals(start.score().dropped(), score.dropped(), "seed " + seed);
      assertTrue(score.distance() <= start.score().distance(), "seed " + seed);
      assertEquals(
          after,
          Rebalancer.evenOut(problem.withPrevious(after), new SearchSolver()),
          "seed " + seed);
      for (String instance : before.placement().keySet()) {
        Map<String, List<String>> undone = new LinkedHashMap<>(after.placement());
        if (!before.tilesOf(instance).equals(undone.put(instance, before.tilesOf(instance)))
            && allocation.check(problem, new Plan(undone)) instanceof Verdict.Valid without) {
          assertTrue(
              without.score().crowding().orElseThrow() > score.crowding().orElseThrow()
                  || without.score().distance() > start.score().distance(),
              "seed " + seed);
        }
      }
      changed += score.moves() > 0 ? 1 : 0;
    }
    assertTrue(changed > 30, changed + " plans changed");
  }

  private static Plan assertMoves(String yaml, int moves, long crowding) {
    Problem problem = SystemFile.parse("system.yaml", THREE + yaml).system().problem();
    Plan plan = Rebalancer.evenOut(problem, new SearchSolver());
    Score score = ((Verdict.Valid) new PlanAllocation().check(problem, plan)).score();
    assertEquals(moves, score.moves(), plan.toString());
    assertEquals(crowding, score.crowding().orElseThrow(), plan.toString());
    return plan;
  }
}
