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
import retile.simulator.chaos.Chaos;

/** The paper's system, and a way into chaos runs on it that needs no shared class. */
public final class PaperSystem {
  private PaperSystem() {}

  static SystemSpec system() {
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

  /** Returns the invariant that the shrunk first failure breaks when it is replayed, or "none". */
  public static String firstViolation(int histories) {
    return Chaos.run(system(), histories, 1, sofar -> {})
        .failure()
        .map(Chaos.FailedHistory::scenario)
        .flatMap(
            scenario ->
                new Simulation(scenario, scenario.seed().orElseThrow(), SimulationObserver.NONE)
                    .run()
                    .violation())
        .map(violation -> violation.invariant().label())
        .orElse("none");
  }
}
