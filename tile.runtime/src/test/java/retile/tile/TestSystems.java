package retile.tile;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import retile.api.model.Application;
import retile.api.model.FanSettings;
import retile.api.model.Grid;
import retile.api.model.Plan;
import retile.api.model.Platform;
import retile.api.model.Problem;
import retile.api.model.SystemSpec;
import retile.api.model.Timing;
import retile.tile.plan.Decision;
import retile.tile.plan.EpochState;
import retile.tile.plan.PeerIndex;
import retile.tile.plan.Proposal;
import retile.tile.plan.View;

/** Systems for tests. */
public final class TestSystems {
  private TestSystems() {}

  /** Three pairs and three single nodes on a 4x4 mesh, with a fan. */
  public static PeerIndex peers() {
    List<Application> applications =
        List.of(
            Application.named("pair").replicas(3).grid(new Grid(2, 1)).build(),
            Application.named("one").replicas(3).allocator(true).build());
    Problem problem = Problem.of(Platform.mesh(new Grid(4, 4)).build(), applications);
    return new PeerIndex(
        new SystemSpec(
            problem,
            Timing.DEFAULT,
            true,
            Optional.of(FanSettings.defaults("pair", 5, Timing.DEFAULT))));
  }

  /**
   * One single node, "pump", on a 2x2 mesh. Tiles "1" to "4" are at positions 0 to 3, and the fan
   * at 4.
   */
  public static PeerIndex square() {
    Problem problem =
        Problem.of(
            Platform.mesh(new Grid(2, 2)).build(), List.of(Application.named("pump").build()));
    return new PeerIndex(
        new SystemSpec(
            problem,
            Timing.DEFAULT,
            true,
            Optional.of(FanSettings.defaults("pump", 5, Timing.DEFAULT))));
  }

  /** Returns a view of the square with some faulty tiles. */
  public static View view(Integer... faulty) {
    return new View(
        List.of(faulty),
        List.of(),
        List.of(),
        Map.of(),
        List.of(),
        square().origin().operatorSettings());
  }

  /** Returns the plan with the pump on a tile. */
  public static Plan pumpOn(String tile) {
    return new Plan(Map.of("pump", List.of(tile)));
  }

  /** Returns an epoch of the square, whose plan before had the pump on tile "1". */
  public static EpochState epoch(long number, View view, String pumpTile) {
    return new EpochState(
        square(),
        new Proposal(new Decision(number, view, pumpOn("1"), pumpOn(pumpTile)), true, "search", 0));
  }
}
