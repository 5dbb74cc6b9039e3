package retile.tile;

import java.util.List;
import java.util.Optional;
import retile.api.model.Application;
import retile.api.model.FanSettings;
import retile.api.model.Grid;
import retile.api.model.Platform;
import retile.api.model.Problem;
import retile.api.model.SystemSpec;
import retile.api.model.Timing;
import retile.tile.plan.PeerIndex;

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
}
