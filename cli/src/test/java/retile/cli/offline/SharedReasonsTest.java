package retile.cli.offline;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import retile.allocation.PlanAllocation;
import retile.allocation.explain.DropExplainer;
import retile.allocation.explain.Reason;
import retile.api.allocation.Allocation;
import retile.api.allocation.Result;
import retile.api.allocation.Rule;
import retile.api.model.Application;
import retile.api.model.Instance;
import retile.api.model.Plan;
import retile.api.model.Problem;
import retile.api.model.Resources;
import retile.api.solver.Budget;
import retile.api.solver.Solver;
import retile.file.SystemFile;
import retile.solver.search.SearchSolver;

/** The reasons for drops on shared tiles. */
class SharedReasonsTest {
  private static final Allocation ALLOCATION = new PlanAllocation();
  private static final Solver SOLVER = new SearchSolver();
  private static final int SEEDS = Integer.getInteger("retile.reasons.seeds", 200);
  private static final Pattern NEED =
      Pattern.compile(
          "(?:nodes? )?(.+?) (?:share a tile and )?(?:together )?needs? (.+?), and (.*)");
  private static final Pattern AMOUNT = Pattern.compile("([\\d.]+) (cpu|memory|node)");
  private static final Pattern MOST =
      Pattern.compile("the most that is free is ([\\d.]+), on tile (\\d)");
  private static final Pattern TOTAL = Pattern.compile("all that is free is ([\\d.]+):");
  private static final Pattern HAS = Pattern.compile("(\\d) has (.+?)(?=, | and |$)");

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          capacity: {cpu: 4} | {name: h, only: [a], needs: {cpu: 3}}, {name: i, needs: {cpu: 2.5}}, {name: x, nodes: [camera, track], node-needs: {track: {cpu: 2}}} | capacity | [h, i] | track needs 2 cpu, and the most that is free is 1.5, on b
          capacity: {cpu: 4} | {name: h, replicas: 2, needs: {cpu: 3}}, {name: x, needs: {cpu: 2}}, {name: l, needs: {cpu: 1}} | capacity | [h-1, h-2] | x needs 2 cpu, and the most that is free is 1, on a, not counting lower priorities
          capacity: {cpu: 4} | {name: x, grid: 1x2, node-needs: {2: {cpu: 8}}} | capacity | [] | node 2 needs 8 cpu, and the most that is free is 4, on a, even with nothing else running
          tile-capacity: {b: {gpu: 1}} | {name: x, only: [a], needs: {gpu: 1}} | capacity | [] | x needs 1 gpu, and the most that is free is 0, on a, of the tiles that it may use (b is not in its only list), even with nothing else running
          tile-capacity: {a: {cpu: 4}, b: {gpu: 1}} | {name: x, needs: {cpu: 1, gpu: 1}} | capacity | [] | x needs 1 cpu and 1 gpu, and no tile has all of that free: a has 4 cpu with 0 gpu and b has 0 cpu with 1 gpu, even with nothing else running
          capacity: {cpu: 4} | {name: x, nodes: [p, q, r], links: [[r, p]], max-hops: 0, needs: {cpu: 2.5}} | capacity | [] | p and r share a tile and together need 5 cpu, and the most that is free is 4, on a, even with nothing else running
          capacity: {cpu: 4} | {name: x, grid: 1x3, needs: {cpu: 3}} | capacity | [] | its 3 nodes together need 9 cpu, and all that is free is 8: a has 4 cpu and b has 4 cpu, even with nothing else running
          capacity: {cpu: 4} | {name: x, grid: 1x3, needs: {cpu: 2.5}} | capacity | [] | its 3 nodes together need 7.5 cpu, and cannot be divided to fit what is free: a has 4 cpu and b has 4 cpu, even with nothing else running
          capacity: 1 | {name: h, grid: 1x2}, {name: x} | capacity | [h] | x needs room for 1 node, and the most that is free is 0, on a
          capacity: {cpu: 4} | {name: h, only: [b], needs: {cpu: 3.5}}, {name: x, replicas: 2, needs: {cpu: 1}} | capacity | [h, x-1] | x needs 1 cpu, and the most that is free is 0.5, on b, of the tiles that it may use (a holds another replica)
          capacity: {} | {name: h}, {name: x, replicas: 3} | apart | [x-1, x-2] | each of the 2 tiles that it may use holds another replica: a and b
          capacity: {} | {name: h, replicas: 2, allocator: true}, {name: x, allocator: true} | apart | [h-1, h-2] | each of the 2 tiles that it may use holds another allocator: a and b
          capacity: {} | {name: h, replicas: 2}, {name: x, exclusive: true} | exclusive | [h-1, h-2] | it is exclusive, and each of the 2 tiles that it may use holds another node: a and b
          capacity: {} | {name: h, exclusive: true, only: [a]}, {name: x, only: [a]} | exclusive | [h] | the one tile that it may use holds an exclusive node: a
          capacity: {} | {name: h}, {name: x, exclusive: true, grid: 1x2} | exclusive | [h] | it is exclusive, its 2 nodes have no place on b, and each other tile that it may use holds another node: a
          capacity: {} | {name: x, exclusive: true, grid: 1x3} | too-few-tiles | [] | it needs 3 tiles and the region has 2 usable
          capacity: {}, zones: {z: [a, b]} | {name: x, replicas: 2, spread: true} | zones | [x-1] | replicas cannot be kept in separate zones beside x-1
          capacity: {}, tile-types: {s: [a], t: [b]} | {name: x, grid: 1x2, max-hops: 0, node-types: {s: [1], t: [2]}} | types | [] | no place of its shape has the types it needs (s, t)
          """)
  void namesTheObstacle(
      String capacity, String applications, String cause, String blockers, String detail) {
    Problem problem =
        parse(
            "platform: {tiles: [a, b], links: all, %s}\napplications: [%s]"
                .formatted(capacity, applications));
    List<Reason> reasons = explain(problem, best(problem), ample());

    assertEquals(List.of(detail), reasons.stream().map(Reason::detail).toList());
    assertEquals(cause, reasons.get(0).cause().label());
    assertEquals(blockers, reasons.get(0).blockers().toString());
  }

  @Test
  void saysWhenNoTileIsLeftOrTheOneWithTheResourceIsGone() {
    Problem problem =
        parse(
            "platform: {mesh: 1x2, tile-capacity: {2: {gpu: 1}}}\napplications: [{name: x, needs: {gpu: 1}}]\nfaults: {tiles: [2]}");
    Problem none = problem.withCordoned(Set.of("1"));

    assertTrue(
        explain(problem, best(problem), ample()).get(0).detail().contains("(tile 2 is faulty)"));
    assertEquals(
        List.of(
            new Reason("x", Reason.Cause.NO_REGION, "every tile is faulty or cordoned", List.of())),
        explain(none, best(none), ample()));
  }

  @Test
  void blamesNoResourceThatABetterPlanWouldFind() {
    Problem problem =
        parse(
            "platform: {mesh: 1x2, capacity: {cpu: 2}}\napplications: [{name: h, grid: 1x2, needs: {cpu: 1}}, {name: x, needs: {cpu: 2}}]");
    Result poor = ALLOCATION.fallback(problem);

    assertEquals(Reason.Cause.NOT_BEST, explain(problem, poor, ample()).get(0).cause());
    Reason hurried = explain(problem, poor, Budget.of(Duration.ZERO)).get(0);
    assertEquals(Reason.Cause.UNKNOWN, hurried.cause());
    assertTrue(
        hurried
            .detail()
            .endsWith("in this plan, x needs 2 cpu, and the most that is free is 1, on tile 1"),
        hurried.detail());
  }

  @Test
  void everyStatedCauseIsTrue() {
    Set<Reason.Cause> seen = EnumSet.noneOf(Reason.Cause.class);
    for (int seed = 0; seed < SEEDS; seed++) {
      // Without a previous plan, leaving instances out cannot move the region.
      Problem problem = ScarceProblems.of(seed).withPrevious(Plan.EMPTY);
      Result best = best(problem);
      List<Reason> reasons = explain(problem, best, ample());
      assertEquals(best.score().dropped(), reasons.stream().map(Reason::instance).toList());
      for (Reason reason : reasons) {
        seen.add(reason.cause());
        Instance instance =
            problem.instances().stream()
                .filter(each -> each.name().equals(reason.instance()))
                .findFirst()
                .orElseThrow();
        String label = "seed " + seed + ": " + reason;
        assertMinimalBlockers(problem, reason, label);
        Map<String, List<String>> higher = new LinkedHashMap<>(best.plan().placement());
        higher
            .keySet()
            .retainAll(
                reason.blockers().isEmpty()
                    ? List.of()
                    : problem.instances().stream()
                        .takeWhile(each -> !each.equals(instance))
                        .map(Instance::name)
                        .toList());
        assertCause(
            new DroppedInstance(problem, instance, new Plan(higher)), best.plan(), reason, label);
      }
    }
    assertEquals(
        EnumSet.complementOf(EnumSet.of(Reason.Cause.NOT_BEST, Reason.Cause.UNKNOWN)), seen);
  }

  private static void assertMinimalBlockers(Problem problem, Reason reason, String label) {
    List<String> all = new ArrayList<>(reason.blockers());
    all.add(reason.instance());
    assertFalse(runTogether(problem, all), label);
    for (String spare : reason.blockers()) {
      assertTrue(
          runTogether(problem, all.stream().filter(name -> !name.equals(spare)).toList()), label);
    }
  }

  /**
   * Every placement of the instance must break a rule of the cause, or one that the reason takes
   * for granted.
   */
  private static void assertCause(DroppedInstance dropped, Plan plan, Reason reason, String label) {
    switch (reason.cause()) {
      case NO_REGION -> assertEquals(Set.of(), ALLOCATION.region(dropped.problem()), label);
      case CAPACITY -> assertAmounts(dropped, plan, reason.detail(), label);
      case APART -> assertTrue(dropped.isBlockedWithout(Rule.CAPACITY, Rule.SPREAD), label);
      case EXCLUSIVE ->
          assertTrue(dropped.isBlockedWithout(Rule.CAPACITY, Rule.SPREAD, Rule.APART), label);
      case SHAPE, TOO_FEW_TILES ->
          assertTrue(dropped.isBlockedWithout(Rule.CAPACITY, Rule.TYPE), label);
      case ZONES -> assertRunsUnspread(dropped.problem(), reason, label);
      default -> assertTrue(dropped.isBlockedWithout(Rule.CAPACITY), label);
    }
  }

  private static void assertRunsUnspread(Problem problem, Reason reason, String label) {
    List<Application> unspread =
        problem.applications().stream()
            .map(of -> of.copyNamed(of.name()).spread(false).build())
            .toList();
    List<String> names =
        Stream.concat(reason.blockers().stream(), Stream.of(reason.instance())).toList();
    assertTrue(
        runTogether(
            new Problem(
                problem.platform(), unspread, problem.faults(), problem.cordoned(), Plan.EMPTY),
            names),
        label);
  }

  /** Reads the sentence, and works out each of its numbers again. */
  private static void assertAmounts(
      DroppedInstance dropped, Plan plan, String detail, String label) {
    Matcher sentence = NEED.matcher(detail);
    assertTrue(sentence.matches(), label);
    Application application = dropped.instance().application();
    boolean whole =
        sentence.group(1).startsWith("its ") || sentence.group(1).equals(application.name());
    List<String> nodes = whole ? application.nodes() : List.of(sentence.group(1).split(", | and "));
    Map<String, Long> needs = amounts(sentence.group(2));
    needs.forEach(
        (resource, need) ->
            assertEquals(
                nodes.stream()
                    .mapToLong(node -> DroppedInstance.need(application, node, resource))
                    .sum(),
                need,
                label));
    assertTrue(dropped.isBlockedByResources(needs.keySet()), label);

    // Unless the sentence says otherwise, it is about the plan that a person sees, and all usable
    // tiles.
    Plan counted =
        detail.contains("not counting lower") || detail.contains("nothing else running")
            ? dropped.higher()
            : plan;
    List<String> tiles =
        detail.contains("that it may use")
            ? dropped.openTiles(sentence.group(1).startsWith("its ") ? List.of() : nodes)
            : dropped.usableTiles();
    String resource = needs.keySet().iterator().next();
    LongSummaryStatistics free =
        tiles.stream().mapToLong(tile -> dropped.free(counted, tile, resource)).summaryStatistics();
    Matcher most = MOST.matcher(detail);
    Matcher total = TOTAL.matcher(detail);
    if (most.find()) {
      assertEquals(free.getMax(), thousandths(most.group(1)), label);
      assertEquals(free.getMax(), dropped.free(counted, most.group(2), resource), label);
    } else if (total.find()) {
      assertEquals(free.getSum(), thousandths(total.group(1)), label);
    } else if (detail.contains("no tile has")) {
      assertFalse(
          tiles.stream()
              .anyMatch(
                  tile ->
                      needs.entrySet().stream()
                          .allMatch(
                              need ->
                                  need.getValue() <= dropped.free(counted, tile, need.getKey()))),
          label);
    }
    HAS.matcher(detail)
        .results()
        .forEach(
            has ->
                amounts(has.group(2))
                    .forEach(
                        (name, amount) ->
                            assertEquals(
                                dropped.free(counted, has.group(1), name), amount, label)));
  }

  private static Map<String, Long> amounts(String text) {
    Map<String, Long> amounts = new LinkedHashMap<>();
    AMOUNT
        .matcher(text)
        .results()
        .forEach(
            found ->
                amounts.put(
                    found.group(2).replace("node", Resources.NODES), thousandths(found.group(1))));
    return amounts;
  }

  private static long thousandths(String number) {
    return new BigDecimal(number).movePointRight(3).longValueExact();
  }

  private static boolean runTogether(Problem problem, List<String> names) {
    return best(ReasonsTest.keeping(problem, names)).score().dropped().isEmpty();
  }

  private static Problem parse(String system) {
    return SystemFile.parse("system.yaml", system).system().problem();
  }

  private static Result best(Problem problem) {
    return ALLOCATION.solve(problem, SOLVER, ample());
  }

  private static List<Reason> explain(Problem problem, Result result, Budget budget) {
    return DropExplainer.explain(ALLOCATION, SOLVER, problem, result, budget);
  }

  private static Budget ample() {
    return Budget.of(Duration.ofMinutes(5));
  }
}
