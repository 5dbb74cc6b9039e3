package retile.allocation.reduce;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import retile.allocation.PlanAllocation;
import retile.allocation.index.ProblemIndex;
import retile.allocation.kit.RandomProblems;
import retile.api.allocation.Verdict;
import retile.api.model.Application;
import retile.api.model.Grid;
import retile.api.model.Link;
import retile.api.model.Plan;
import retile.api.model.Platform;
import retile.api.model.Problem;
import retile.api.model.Resources;
import retile.api.sharing.SharedProblem;
import retile.api.solver.Budget;
import retile.api.solver.Solution;

class PackingReducerTest {
  private final StepCounter stepCounter = new StepCounter(Budget.of(Duration.ofMinutes(1)));

  @Test
  void mergesNodesThatAllowNoHopAndCountsTheirMovesOneByOne() {
    Application trio =
        Application.named("trio")
            .graph(List.of("a", "b", "c"), List.of(new Link("a", "c")))
            .maxHops(0)
            .needs(cpu(1))
            .build();
    SharedPacking packing =
        packing(line(3, 2, trio).withPrevious(new Plan(Map.of("trio", List.of("2", "1", "3")))));
    SharedItem merged = packing.items().get(0);
    assertArrayEquals(new int[] {0, 2}, merged.nodes());
    assertArrayEquals(new long[] {2}, merged.need());
    assertEquals(List.of(2, 1, 1), List.of(merged.moves(0), merged.moves(1), merged.moves(2)));
    assertEquals(SharedItem.NO_HOME, merged.home(tile -> true));
    assertEquals(2, merged.home(tile -> tile != 1));
    assertArrayEquals(new int[][] {{2, 0, 2}}, packing.plan(new int[] {2, 0}));
    assertEquals(1, packing.cost(CostCriterion.CROWDING, new int[] {2, 0}));
  }

  @Test
  void leavesOutALinkThatAnyTwoTilesSatisfy() {
    Application.Builder pair = Application.named("pair").grid(new Grid(1, 2));
    assertEquals(2, packing(line(3, 1, pair.build())).links().size());
    assertEquals(List.of(), packing(line(3, 1, pair.maxHops(2).build())).links());
  }

  @Test
  void mergedNodesWithTheLargestNeedsFitNowhere() {
    Application huge =
        Application.named("huge")
            .grid(new Grid(70, 70))
            .maxHops(0)
            .needs(cpu(Resources.LARGEST_AMOUNT))
            .build();
    Application tiny =
        Application.named("tiny")
            .needs(Resources.NONE.with("cpu", new BigDecimal("0.001")))
            .build();
    SharedProblem problem = new ProblemIndex(line(2, Resources.LARGEST_AMOUNT, huge, tiny));
    PackingReducer reducer = new PackingReducer(problem, stepCounter);
    assertArrayEquals(new int[0], reducer.items(0).get(0).tiles());
    assertFalse(new SharedRoom(problem, reducer, stepCounter).mayFit(0));
    assertTrue(new SharedRoom(problem, reducer, stepCounter).mayFit(1));
  }

  @Test
  void abortsAModelThatWouldNotFitInMemory() {
    Problem problem = line(1000, 1, Application.named("one").replicas(600).build());
    assertEquals(
        "the model would be too large",
        assertThrows(SolveAbortedException.class, () -> packing(problem)).getMessage());
  }

  @Test
  void tilesAreEqualWhenTheOpenItemsCannotTellThemApart() {
    SharedPacking packing =
        packing(
            line(
                5,
                2,
                single("a", 1),
                single("b", 1),
                single("c", 0),
                single("d", 2),
                single("open", 1)));
    int[] placed = {0, 1, 1, 2, PackingDomains.OPEN};
    PackingSymmetry symmetry =
        new PackingSymmetry(packing, new OnlyPlacements(placed), stepCounter);
    assertArrayEquals(new int[] {0, 1}, symmetry.orbit(4, 0).tiles());
    assertArrayEquals(new int[] {3, 4}, symmetry.orbit(4, 3).tiles());
    symmetry.consider(CostCriterion.CROWDING);
    assertArrayEquals(new int[] {0}, symmetry.orbit(4, 0).tiles());
  }

  @Test
  void itemsAreEqualOnlyWithTheSameNeedsRulesAndCosts() {
    Problem problem =
        line(
                3,
                2,
                single("a", 1),
                single("b", 1),
                single("large", 2),
                single("twins", 1).withReplicas(2),
                single("old", 1))
            .withPrevious(new Plan(Map.of("old", List.of("1"))));
    int[] placed = new int[6];
    Arrays.fill(placed, PackingDomains.OPEN);
    PackingSymmetry symmetry =
        new PackingSymmetry(packing(problem), new OnlyPlacements(placed), stepCounter);
    assertArrayEquals(new int[] {0, 1, 5}, symmetry.orbit(0, 1).items());
    assertArrayEquals(new int[] {3, 4}, symmetry.orbit(3, 1).items());
    symmetry.consider(CostCriterion.MOVES);
    assertArrayEquals(new int[] {0, 1}, symmetry.orbit(0, 1).items());
    assertArrayEquals(new int[] {1, 2}, symmetry.orbit(0, 1).tiles());
  }

  /** These plans are reported when time runs out, so no later stage would notice a bad one. */
  @Test
  void everyGreedyExtensionIsValid() {
    int added = 0;
    for (long seed = 0; seed < 100; seed++) {
      Problem problem = RandomProblems.shared(seed, 9, 16);
      ProblemIndex index = new ProblemIndex(problem);
      int[][] none = new int[index.instances().size()][0];
      int[][] before = new Incumbent(index, solution -> {}).plan();
      before[0] = none[0];
      int[][] plan =
          new SharedRoom(index, new PackingReducer(index, stepCounter), stepCounter)
              .extend(none, 0, seed % 2 == 0 ? none : before, true);
      Plan named = index.planOf(new Solution(plan, false));
      assertInstanceOf(
          Verdict.Valid.class, new PlanAllocation().check(problem, named), "seed " + seed);
      added += named.placement().size();
    }
    assertTrue(added > 100, "only " + added + " instances were placed");
  }

  private SharedPacking packing(Problem problem) {
    BitSet all = new BitSet();
    all.set(0, problem.instances().size());
    return new PackingReducer(new ProblemIndex(problem), stepCounter).packing(all);
  }

  private static Application single(String name, long cpus) {
    return Application.named(name).needs(cpu(cpus)).build();
  }

  private static Resources cpu(long amount) {
    return Resources.NONE.with("cpu", BigDecimal.valueOf(amount));
  }

  private static Problem line(int tiles, long cpus, Application... applications) {
    return Problem.of(
        Platform.mesh(new Grid(1, tiles)).capacity(cpu(cpus)).build(), List.of(applications));
  }

  /** Allows an open item every tile. */
  private static final class OnlyPlacements implements PackingDomains {
    private final int[] placed;

    OnlyPlacements(int[] placed) {
      this.placed = placed;
    }

    @Override
    public int tileOf(int item) {
      return placed[item];
    }

    @Override
    public boolean allows(int item, int tile) {
      return true;
    }
  }
}
