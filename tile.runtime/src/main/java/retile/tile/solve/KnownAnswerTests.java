package retile.tile.solve;

import java.math.BigDecimal;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import retile.api.model.Application;
import retile.api.model.Faults;
import retile.api.model.Grid;
import retile.api.model.Plan;
import retile.api.model.Platform;
import retile.api.model.Problem;
import retile.api.model.Resources;

/** The known-answer tests: repairs of one small system, each after the loss of another tile. */
public final class KnownAnswerTests {
  /** A problem and its best plan. */
  public record KnownAnswer(Problem problem, Plan best) {}

  private static final List<String> INSTANCES = List.of("pair-1", "pair-2", "allocator", "row");

  private static final Problem HEALTHY =
      Problem.of(
              Platform.mesh(new Grid(3, 3)).build(),
              List.of(
                  Application.named("pair").replicas(2).grid(new Grid(2, 1)).oriented(true).build(),
                  Application.named("allocator").allocator(true).build(),
                  Application.named("row").grid(new Grid(1, 2)).build()))
          .withPrevious(plan("1 4", "3 6", "5", "7 8"));

  /** The numbers of these are part of the wire format: add at the end only. */
  public static final List<KnownAnswer> ALL =
      List.of(
          test("1", plan("4 7", "3 6", "5", "9 8")),
          test("3", plan("1 4", "6 9", "5", "7 8")),
          test("4", plan("2 5", "3 6", "9", "7 8")),
          test("5", plan("1 4", "3 6", "2", "7 8")),
          test("6", plan("1 4", "2 5", "3", "7 8")),
          test("7", plan("1 4", "3 6", "5", "9 8")),
          test("8", plan("1 4", "3 6", "7", "2 5")));

  /** Further tests for a solver that takes shared tiles. One repair must move a second node. */
  public static final List<KnownAnswer> SHARED =
      List.of(
          sharedTest("1", Map.of("large", "2", "medium", "3", "small", "3")),
          sharedTest("3", Map.of("large", "1", "medium", "2", "small", "2")));

  private KnownAnswerTests() {}

  private static KnownAnswer sharedTest(String lostTile, Map<String, String> best) {
    Platform platform = Platform.allLinked(List.of("1", "2", "3")).capacity(cpu(4)).build();
    List<Application> applications =
        List.of(
            Application.named("large").needs(cpu(4)).build(),
            Application.named("medium").needs(cpu(2)).build(),
            Application.named("small").needs(cpu(1)).build());
    Map<String, List<String>> placement = new HashMap<>();
    best.forEach((instance, tile) -> placement.put(instance, List.of(tile)));
    Plan previous =
        new Plan(Map.of("large", List.of("1"), "medium", List.of("2"), "small", List.of("3")));
    return new KnownAnswer(
        new Problem(
            platform, applications, new Faults(Set.of(lostTile), Set.of()), Set.of(), previous),
        new Plan(placement));
  }

  private static Resources cpu(int amount) {
    return Resources.NONE.with("cpu", BigDecimal.valueOf(amount));
  }

  private static KnownAnswer test(String lostTile, Plan best) {
    return new KnownAnswer(HEALTHY.withFaults(new Faults(Set.of(lostTile), Set.of())), best);
  }

  private static Plan plan(String... tiles) {
    Map<String, List<String>> placement = new LinkedHashMap<>();
    for (int i = 0; i < tiles.length; i++) {
      placement.put(INSTANCES.get(i), List.of(tiles[i].split(" ", -1)));
    }
    return new Plan(placement);
  }
}
