package retile.allocation.kit;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongFunction;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import retile.allocation.PlanAllocation;
import retile.api.allocation.Allocation;
import retile.api.allocation.Rule;
import retile.api.allocation.Verdict;
import retile.api.model.Application;
import retile.api.model.Faults;
import retile.api.model.Plan;
import retile.api.model.Platform;
import retile.api.model.Problem;
import retile.api.model.Resources;

/** A comparison with enumeration is worth only as much as the cases that the generator reaches. */
class RandomProblemsIT {
  private static final int SEEDS = 400;

  @Test
  void everyRuleAndCornerDecidesSomePlan() {
    Map<String, UnaryOperator<Problem>> changes = new LinkedHashMap<>();
    changes.put("faults", problem -> problem.withFaults(Faults.NONE));
    changes.put("cordons", problem -> problem.withCordoned(Set.of()));
    changes.put("previous", problem -> problem.withPrevious(Plan.EMPTY));
    for (String rule :
        List.of("only", "node types", "link types", "hops", "oriented", "spread", "allocator")) {
      changes.put(rule, problem -> without(rule, problem));
    }
    assertEachMatters(changes, RandomProblems::small);
  }

  @Test
  void everyRuleOfSharedTilesDecidesSomePlan() {
    Map<String, UnaryOperator<Problem>> changes = new LinkedHashMap<>();
    changes.put("cordons", problem -> problem.withCordoned(Set.of()));
    changes.put("previous", problem -> problem.withPrevious(Plan.EMPTY));
    for (String rule :
        List.of(
            "needs",
            "node needs",
            "exclusive",
            "no hops",
            "link types",
            "oriented",
            "spread",
            "allocator",
            "apart")) {
      changes.put(rule, problem -> without(rule, problem));
    }
    changes.put("tile capacity", problem -> withCapacities(problem, own -> own, false));
    changes.put(
        "node limit",
        problem ->
            withCapacities(
                problem, own -> own.with(Resources.NODES, BigDecimal.valueOf(99)), true));
    changes.put(
        "one thousandth",
        problem -> withCapacities(problem, RandomProblemsIT::plusAThousandth, true));
    assertEachMatters(changes, RandomProblems::smallShared);
  }

  @Test
  void sharedProblemsReachEveryCorner() {
    Map<String, Predicate<Problem>> corners = new LinkedHashMap<>();
    corners.put(
        "a lone tile runs something",
        problem ->
            new Enumeration(problem).region().size() == 1 && !best(problem).equals(Plan.EMPTY));
    corners.put("all tiles are linked", problem -> problem.platform().linksAll());
    corners.put(
        "amounts overflow an int",
        problem -> problem.platform().capacity().thousandths("cpu") > Integer.MAX_VALUE);
    corners.put(
        "two applications are allocators",
        problem -> problem.applications().stream().filter(Application::isAllocator).count() > 1);
    corners.put(
        "the previous plan overfills a tile",
        problem ->
            new PlanAllocation().check(problem, problem.previous())
                    instanceof Verdict.Invalid invalid
                && invalid.violations().stream().anyMatch(each -> each.rule() == Rule.CAPACITY));
    corners.forEach((name, corner) -> assertReached(name, RandomProblems::smallShared, corner));
  }

  private static void assertEachMatters(
      Map<String, UnaryOperator<Problem>> changes, LongFunction<Problem> problems) {
    changes.forEach(
        (name, change) ->
            assertReached(
                name + " matters",
                problems,
                problem -> !best(problem).equals(best(change.apply(problem)))));
  }

  private static void assertReached(
      String name, LongFunction<Problem> problems, Predicate<Problem> corner) {
    assertEquals(
        5,
        LongStream.range(0, SEEDS).mapToObj(problems).filter(corner).limit(5).count(),
        "hardly ever: " + name);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theCheckerAgreesWithEnumeration(boolean shared) {
    Allocation allocation = new PlanAllocation();
    for (long seed = 0; seed < SEEDS; seed++) {
      Problem problem = shared ? RandomProblems.smallShared(seed) : RandomProblems.small(seed);
      Enumeration expected = new Enumeration(problem);
      String where = "seed " + seed;
      assertEquals(expected.region(), allocation.region(problem), where);
      assertEquals(
          new Verdict.Valid(expected.score()), allocation.check(problem, expected.best()), where);
      Plan fallback = allocation.fallback(problem).plan();
      assertTrue(allocation.order(problem).compare(expected.best(), fallback) <= 0, where);
    }
  }

  private static Plan best(Problem problem) {
    return new Enumeration(problem).best();
  }

  private static Resources plusAThousandth(Resources amounts) {
    Resources more = amounts;
    for (String name : amounts.names()) {
      if (!name.equals(Resources.NODES)) {
        more = more.with(name, Resources.amount(amounts.thousandths(name) + 1));
      }
    }
    return more;
  }

  /** Changes every capacity, and keeps or leaves out those of single tiles. */
  private static Problem withCapacities(
      Problem problem, UnaryOperator<Resources> change, boolean keepOwn) {
    Platform old = problem.platform();
    Platform.Builder copy =
        old.grid()
            .map(grid -> old.isTorus() ? Platform.torus(grid) : Platform.mesh(grid))
            .orElseGet(() -> Platform.graph(old.tiles(), old.links()));
    old.tileTypes().forEach(copy::tileType);
    old.linkTypes().forEach(copy::linkType);
    old.zones().forEach(copy::zone);
    copy.onSplit(old.onSplit()).capacity(change.apply(old.capacity()));
    if (keepOwn) {
      old.tileCapacities().forEach((tile, own) -> copy.tileCapacity(tile, change.apply(own)));
    }
    return new Problem(
        copy.build(),
        problem.applications(),
        problem.faults(),
        problem.cordoned(),
        problem.previous());
  }

  private static Problem without(String rule, Problem problem) {
    List<Application> changed = new ArrayList<>();
    for (Application application : problem.applications()) {
      if (rule.equals("apart") && !application.isSpread()) {
        // The same instances, each an application of its own.
        application
            .instances()
            .forEach(each -> changed.add(application.copyNamed(each.name()).replicas(1).build()));
      } else {
        changed.add(without(rule, application));
      }
    }
    return new Problem(
        problem.platform(), changed, problem.faults(), problem.cordoned(), problem.previous());
  }

  private static Application without(String rule, Application application) {
    Application.Builder copy =
        Application.named(application.name())
            .replicas(application.replicas())
            .graph(application.nodes(), application.links())
            .maxHops(
                rule.equals(application.maxHops() == 0 ? "no hops" : "hops")
                    ? 1
                    : application.maxHops())
            .needs(rule.equals("needs") ? Resources.NONE : application.needs())
            .exclusive(application.isExclusive() && !rule.equals("exclusive"))
            .oriented(application.isOriented() && !rule.equals("oriented"))
            .spread(application.isSpread() && !rule.equals("spread"))
            .allocator(application.isAllocator() && !rule.equals("allocator"));
    application.grid().ifPresent(copy::grid);
    if (!rule.equals("only")) {
      application.only().ifPresent(copy::only);
    }
    if (!rule.equals("node types")) {
      application.nodeTypes().forEach(copy::nodeType);
    }
    if (!rule.equals("link types")) {
      application.linkTypes().forEach(copy::linkType);
    }
    if (!rule.equals("node needs")) {
      application.nodeNeeds().forEach(copy::nodeNeeds);
    }
    return copy.build();
  }
}
