package retile.simulator;

import java.util.List;
import java.util.Optional;
import retile.api.model.Application;
import retile.api.model.FanSettings;
import retile.api.model.Grid;
import retile.api.model.Platform;
import retile.api.model.Problem;
import retile.api.model.SystemSpec;
import retile.api.model.Timing;

/** The paper's system. */
public final class PaperSystem {
  private PaperSystem() {}

  /** Returns it as the example file has it, but with no choice of solvers. */
  public static SystemSpec system() {
    List<Application> applications =
        List.of(
            Application.named("controller")
                .replicas(3)
                .grid(new Grid(2, 1))
                .oriented(true)
                .component("fan.controller")
                .build(),
            Application.named("allocator").replicas(3).allocator(true).build(),
            Application.named("led").grid(new Grid(1, 2)).oriented(true).build());
    FanSettings fan =
        FanSettings.defaults("controller", FanSettings.DEFAULT_TARGET, Timing.DEFAULT);
    return new SystemSpec(
        Problem.of(Platform.mesh(new Grid(4, 4)).build(), applications),
        Timing.DEFAULT,
        true,
        Optional.of(fan));
  }
}
