package retile.api.status;

import org.osgi.annotation.versioning.ProviderType;

/** The service through which the fan's process shows its state. */
@ProviderType
public interface FanMonitor {
  /** Returns the state at the latest sample. Does not block; safe from any thread. */
  FanStatus status();
}
