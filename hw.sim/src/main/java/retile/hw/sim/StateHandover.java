package retile.hw.sim;

import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.ComponentConstants;
import retile.api.hardware.Handover;

/** Passes a simulated device from one version of this bundle to the next. */
record StateHandover(@Nullable Handover handover, String device) {
  /** Returns the state that the bundle before this one left, or an empty map. */
  Map<String, String> restore() {
    if (handover == null) {
      return Map.of();
    }
    Map<String, String> state = handover.peek(device);
    return handover.claim(device) ? state : Map.of();
  }

  /** Leaves the state if it is the bundle that stops. Unclaimed, the device is back at rest. */
  void save(int reason, Map<String, String> state) {
    if (handover != null && reason == ComponentConstants.DEACTIVATION_REASON_BUNDLE_STOPPED) {
      handover.leave(device, state, Map.of());
    }
  }
}
