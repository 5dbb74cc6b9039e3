package retile.api.host;

import java.util.concurrent.CompletionStage;
import org.osgi.annotation.versioning.ConsumerType;

/** Restarts the process that a tile runs in. A host that cannot do so offers no such service. */
@ConsumerType
public interface Power {
  /** Ends the process so that its supervisor starts it again. Called from any thread. */
  void restart(String reason);

  /**
   * Ends the process once {@code ready} completes, so that its supervisor does not start it again.
   * Nor does a {@link #restart} from now on. Called from any thread.
   */
  default void stopAfter(CompletionStage<?> ready) {}
}
