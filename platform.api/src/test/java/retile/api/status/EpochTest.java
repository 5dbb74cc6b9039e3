package retile.api.status;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import retile.api.allocation.Result;
import retile.api.allocation.Score;
import retile.api.model.Application;
import retile.api.model.Faults;
import retile.api.model.Grid;
import retile.api.model.Plan;
import retile.api.model.Platform;
import retile.api.model.Problem;

class EpochTest {
  private static final Application PAIR =
      Application.named("pair").replicas(2).graph(List.of("a", "b"), List.of()).build();
  private static final Application LED = Application.named("led").build();
  private static final Faults FAULTS = new Faults(Set.of("9"), Set.of());

  private final Epoch epoch =
      new Epoch(
          3,
          new Result(
              new Plan(Map.of("pair-1", List.of("2", "1"), "led", List.of("4"))),
              new Score(List.of("pair-2"), 0, 0),
              true,
              "search",
              1),
          FAULTS,
          List.of("9"),
          List.of("7", "5"),
          List.of("5"),
          List.of(PAIR, LED));

  @Test
  void mapsEachTileInUseToItsNode() {
    assertEquals(
        Map.of(
            "2",
            new TileStatus.Running("pair-1", "a"),
            "1",
            new TileStatus.Running("pair-1", "b"),
            "4",
            new TileStatus.Running("led", "1")),
        epoch.nodes());
  }

  @Test
  void givesBackTheProblemWithoutAPreviousPlan() {
    Platform platform = Platform.mesh(new Grid(3, 3)).build();
    assertEquals(
        new Problem(platform, List.of(PAIR, LED), FAULTS, Set.of("5", "7"), Plan.EMPTY),
        epoch.problem(platform));
  }

  @Test
  void meetsADrainOnlyForADrainedTileAndNotForOneThatIsShuttingDown() {
    assertTrue(new Order.Drain("5").isMetBy(epoch));
    assertFalse(new Order.Drain("7").isMetBy(epoch));
    assertFalse(new Order.Undrain("5").isMetBy(epoch));
    assertTrue(new Order.Undrain("7").isMetBy(epoch));
  }

  @Test
  void meetsAnApplyOnlyWithEqualApplicationsInTheSameOrder() {
    assertTrue(new Order.Apply(List.of(PAIR, Application.named("led").build())).isMetBy(epoch));
    assertFalse(new Order.Apply(List.of(LED, PAIR)).isMetBy(epoch));
    assertFalse(new Order.Apply(List.of(PAIR)).isMetBy(epoch));
    assertFalse(
        new Order.Apply(List.of(PAIR, Application.named("led").maxHops(2).build())).isMetBy(epoch));
  }
}
