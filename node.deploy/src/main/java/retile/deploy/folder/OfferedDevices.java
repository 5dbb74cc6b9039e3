package retile.deploy.folder;

import java.util.List;
import java.util.Optional;
import org.osgi.framework.Bundle;
import retile.api.hardware.Board;
import retile.api.hardware.Motor;
import retile.api.hardware.ThrustSensor;

/** The devices that a node has, which a change of bundles must not take away. */
record OfferedDevices(List<Class<?>> offered, boolean reading) {
  static final List<Class<?>> KINDS = List.of(Board.class, Motor.class, ThrustSensor.class);

  static OfferedDevices of(FrameworkServices services) {
    return new OfferedDevices(
        KINDS.stream().filter(kind -> services.find(kind).isPresent()).toList(),
        services
            .find(ThrustSensor.class)
            .filter(sensor -> Double.isFinite(sensor.newtons()))
            .isPresent());
  }

  static boolean areDrivenBy(Bundle bundle) {
    return KINDS.stream().anyMatch(kind -> FrameworkServices.offers(bundle, kind));
  }

  /** Returns what the node has lost since this was taken. */
  Optional<String> lost(FrameworkServices services) {
    OfferedDevices now = of(services);
    return offered.stream()
        .filter(kind -> !now.offered.contains(kind))
        .map(kind -> "it leaves the node with no " + kind.getSimpleName())
        .findFirst()
        .or(
            () ->
                Optional.of("its sensor gives no reading")
                    .filter(unused -> reading && !now.reading));
  }
}
