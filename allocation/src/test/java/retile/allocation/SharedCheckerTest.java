package retile.allocation;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static retile.allocation.CheckerTest.on;
import static retile.allocation.CheckerTest.plan;
import static retile.allocation.CheckerTest.without;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import retile.api.allocation.Allocation;
import retile.api.allocation.Rule;
import retile.api.allocation.Score;
import retile.api.allocation.Verdict;
import retile.api.allocation.Violation;
import retile.api.model.Application;
import retile.api.model.Grid;
import retile.api.model.Link;
import retile.api.model.Plan;
import retile.api.model.Platform;
import retile.api.model.Problem;
import retile.api.model.Resources;

/** The checker on platforms whose tiles are shared. */
class SharedCheckerTest {
  private static final Platform ROW =
      row()
          .capacity(amount("cpu", "0.3"))
          .tileCapacity("2", amount("nodes", "2"))
          .tileCapacity("3", amount("gpu", "1"))
          .linkType("fast", List.of())
          .build();

  private final Allocation allocation = new PlanAllocation();

  @Test
  void anExclusiveNodeHasItsTileToItselfWhateverItsPriority() {
    Problem problem = on(ROW, named("a"), named("b"), pair("x").exclusive(true), named("c"));

    assertEquals(List.of(), broken(problem, "a=1 b=1 c=1 x=2,3"));
    assertEquals(List.of(Rule.TILE), broken(problem, "a=1 b=1 x=1,2"));
    assertEquals(List.of(Rule.TILE), broken(problem, "x=1,2 c=2"));
    assertEquals(List.of(Rule.TILE), broken(problem, "x=1,1"));
  }

  @Test
  void oneTileSatisfiesAnyLinkAndNoHopsDemandsIt() {
    Problem typed = on(ROW, pair("a").linkType("fast", List.of(new Link("1", "2"))));
    assertEquals(List.of(), broken(typed, "a=1,1"));
    assertEquals(List.of(Rule.HOPS), broken(typed, "a=1,2"));

    Problem bound = on(ROW, pair("a").maxHops(0));
    assertEquals(List.of(), broken(bound, "a=3,3"));
    assertEquals(List.of(Rule.HOPS), broken(bound, "a=3,4"));
  }

  @Test
  void anOrientedGridNeverFoldsOntoATile() {
    assertEquals(List.of(), broken(on(ROW, pair("a").oriented(true)), "a=1,2"));
    assertEquals(List.of(Rule.ORIENTATION), broken(on(ROW, pair("a").oriented(true)), "a=1,1"));
    Platform ring = Platform.torus(new Grid(1, 3)).capacity(Resources.NONE).build();
    assertEquals(
        List.of(Rule.ORIENTATION),
        broken(on(ring, named("a").grid(new Grid(1, 4)).oriented(true)), "a=1,2,3,1"));
  }

  @Test
  void sumsNeedsExactlyAndBlamesTheLastToNeedTheResource() {
    Problem problem =
        on(
            ROW,
            pair("a").needs(amount("cpu", "0.1")).nodeNeeds("2", amount("cpu", "0.2")),
            named("b").needs(amount("cpu", "0.001")),
            named("c").needs(amount("cpu", "0")),
            named("g").needs(amount("gpu", "1")));

    assertEquals(List.of(), broken(problem, "a=1,1 c=1 g=3"));
    assertEquals(
        List.of("b is on tile \"1\", whose nodes need 0.301 cpu where it has 0.3"),
        details(problem, "a=1,1 b=1 c=1"));
    assertEquals(
        List.of("c is on tile \"2\", whose nodes number 3 where its limit is 2"),
        details(problem, "a=2,2 c=2"));
    assertEquals(List.of(Rule.CAPACITY), broken(problem, "g=1"));
  }

  @Test
  void hugeNeedsDoNotOverflow() {
    Resources most = amount("cpu", "1e12");
    Problem problem =
        on(row().capacity(most).build(), named("a").grid(new Grid(100, 100)).needs(most));

    assertEquals(List.of(Rule.CAPACITY), broken(problem, "a=1" + ",1".repeat(9_999)));
  }

  @Test
  void keepsReplicasApartAndAllocatorsOfAnyApplication() {
    Problem problem =
        on(ROW, pair("a").replicas(2), named("p").allocator(true), pair("q").allocator(true));

    assertEquals(List.of(), broken(problem, "a-1=1,1 a-2=3,3 p=1 q=3,3"));
    assertEquals(
        List.of("a-2 shares tile \"3\" with a-1, another replica"),
        details(problem, "a-1=4,3 a-2=2,3"));
    assertEquals(List.of(Rule.APART), broken(problem, "p=3 q=4,3"));
  }

  @Test
  void aLoneTileIsAnAreaUnlessItIsCordoned() {
    Problem problem = on(ROW, named("a").allocator(true));
    Problem apart = without(problem, "2", "3");

    assertEquals(Set.of("3", "4"), allocation.region(without(problem, "2")));
    assertEquals(Set.of("1"), allocation.region(apart));
    assertEquals(Set.of("4"), allocation.region(apart.withPrevious(plan("a=4"))));
    assertEquals(Set.of("4"), allocation.region(apart.withCordoned(Set.of("1"))));
    assertEquals(Set.of(), allocation.region(apart.withCordoned(Set.of("1", "4"))));
    assertEquals(Set.of(), allocation.region(without(problem, "1", "2", "3", "4")));

    Platform following =
        row().capacity(Resources.NONE).onSplit(Platform.OnSplit.MOST_ALLOCATORS).build();
    Problem split = without(on(following, named("a").allocator(true)), "2");
    assertEquals(Set.of("1"), allocation.region(split.withPrevious(plan("a=1"))));
  }

  @Test
  void crowdingComesAfterDistanceAndBeforePositions() {
    Problem problem =
        on(
                row().capacity(Resources.NONE).build(),
                named("a").allocator(true),
                pair("b"),
                named("c"))
            .withPrevious(plan("c=2"));
    List<Plan> bestFirst =
        Stream.of(
                "a=2 b=3,4 c=2",
                "a=3 b=1,1 c=2",
                "a=2 b=1,1 c=2",
                "a=2 b=2,2 c=2",
                "a=1 b=3,4 c=2",
                "a=2 b=3,4 c=1",
                "a=2 b=3,4")
            .map(CheckerTest::plan)
            .toList();
    List<Plan> sorted = new ArrayList<>(bestFirst);
    Collections.reverse(sorted);
    sorted.sort(allocation.order(problem));

    assertEquals(bestFirst, sorted);
    assertEquals(
        new Verdict.Valid(new Score(List.of(), 0, 4, OptionalLong.of(6))),
        allocation.check(problem, plan("a=2 b=2,2 c=2")));
  }

  private static Platform.Builder row() {
    return Platform.mesh(new Grid(1, 4));
  }

  private static Application.Builder named(String name) {
    return Application.named(name);
  }

  private static Application.Builder pair(String name) {
    return named(name).grid(new Grid(1, 2));
  }

  private static Resources amount(String resource, String amount) {
    return Resources.NONE.with(resource, new BigDecimal(amount));
  }

  private List<Rule> broken(Problem problem, String plan) {
    return violations(problem, plan).map(Violation::rule).toList();
  }

  private List<String> details(Problem problem, String plan) {
    return violations(problem, plan).map(Violation::detail).toList();
  }

  private Stream<Violation> violations(Problem problem, String plan) {
    return allocation.check(problem, plan(plan)) instanceof Verdict.Invalid invalid
        ? invalid.violations().stream()
        : Stream.empty();
  }
}
