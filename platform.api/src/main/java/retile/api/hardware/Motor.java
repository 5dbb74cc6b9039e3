package retile.api.hardware;

import org.osgi.annotation.versioning.ConsumerType;

/** The fan's motor. Calls return at once and are safe from any thread. */
@ConsumerType
public interface Motor {
  /** Sets the throttle, from 0 (off) to 1 (full). The fan's process calls this at every sample. */
  void setThrottle(double fraction);
}
