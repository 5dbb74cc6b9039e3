package retile.hw.sim;

import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import retile.api.hardware.Handover;
import retile.api.hardware.Motor;
import retile.api.hardware.ThrustSensor;
import retile.api.host.Identity;

/** Offers a simulated fan, in real time, in a device's process. */
@Component(immediate = true)
public final class SimulatedFanComponent implements Motor, ThrustSensor {
  private final SimulatedFan fan =
      new SimulatedFan(
          () -> TimeUnit.NANOSECONDS.toMillis(System.nanoTime()), new SplittableRandom());

  private final StateHandover stateHandover;

  /**
   * Takes over the fan, or makes one at rest. The identity is only the condition for having one.
   */
  @Activate
  public SimulatedFanComponent(
      @Reference(target = "(" + Identity.ROLE + "=" + Identity.DEVICE + ")") Identity device,
      @Reference(cardinality = ReferenceCardinality.OPTIONAL) @Nullable Handover handover) {
    stateHandover = new StateHandover(handover, "retile.hw.sim.fan");
    fan.resume(stateHandover.restore());
  }

  @Deactivate
  void close(int reason) {
    stateHandover.save(reason, fan.state());
  }

  @Override
  public void setThrottle(double fraction) {
    fan.setThrottle(fraction);
  }

  @Override
  public double newtons() {
    return fan.newtons();
  }
}
