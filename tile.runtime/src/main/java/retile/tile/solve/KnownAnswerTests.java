package retile.tile.solve;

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

  private KnownAnswerTests() {}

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
