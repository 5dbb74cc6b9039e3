package retile.api.log;

import java.util.NoSuchElementException;
import org.osgi.annotation.versioning.ProviderType;

/** Reads what nodes wrote, from all tiles that can be reached. Safe from any thread. */
@ProviderType
public interface LogReader {
  /**
   * Returns the last lines of an instance, or of all replicas of an application. It waits a second
   * or two for tiles that do not answer.
   *
   * @throws NoSuchElementException if no plan and no log has that name. The message is for a
   *     person.
   */
  LogExcerpt tail(String name, int lines) throws InterruptedException;
}
