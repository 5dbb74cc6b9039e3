package retile.program;

import java.io.IOException;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import retile.api.model.Health;
import retile.program.health.CommandCheck;
import retile.program.health.HealthProbe;
import retile.program.health.NetworkCheck;
import retile.program.process.Workplace;

/** Makes the probe that a system file asks for. */
final class Probes {
  /** Gives the place in which a command runs. */
  interface WorkplaceSource {
    Workplace get() throws IOException;
  }

  private Probes() {}

  static HealthProbe of(Health.Probe probe, WorkplaceSource place, BooleanSupplier saysReady)
      throws IOException {
    if (probe instanceof Health.CommandProbe command) {
      return new CommandCheck(command.command(), place.get());
    }
    if (probe instanceof Health.TcpProbe tcp) {
      return new NetworkCheck(tcp.host(), tcp.port());
    }
    if (probe instanceof Health.HttpProbe http) {
      return new NetworkCheck(http.url());
    }
    return limit ->
        saysReady.getAsBoolean()
            ? Optional.empty()
            : Optional.of("it does not say on its socket that it is ready");
  }
}
