package retile.api.run;

import org.osgi.annotation.versioning.ProviderType;

/** Ends the process that a tile runs in. A host with several tiles offers no such service. */
@ProviderType
public interface ProcessEnd {
  /** Ends the process within milliseconds, stopping nothing in order. Called from any thread. */
  void endNow(String reason);
}
