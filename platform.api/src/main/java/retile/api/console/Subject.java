package retile.api.console;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.osgi.annotation.versioning.ProviderType;
import retile.api.host.Event;
import retile.api.model.SystemSpec;
import retile.api.solver.Budget;
import retile.api.status.Epoch;

/** What a web console shows: a system, its events, and what its plans mean. Thread-safe. */
@ProviderType
public interface Subject {
  /** Returns the system as it was started. */
  SystemSpec system();

  /** Returns the time on the clock of the events, in milliseconds. It may stand still at 0. */
  long millis();

  /** Removes and returns the events since the last call, oldest first. */
  List<Entry> takeEvents();

  /** Returns a plan as {@code retile solve --svg} draws it, or with none, the bare platform. */
  String svg(Optional<Epoch> epoch);

  /** Returns the tiles of the area that a plan uses. */
  Set<String> region(Epoch epoch);

  /** Returns why each instance is dropped, by its name. Solves on the calling thread. */
  Map<String, String> reasons(Epoch epoch, Budget budget);

  /** An event of a tile or of the fan's process, at a time of {@link Subject#millis}. */
  record Entry(long millis, String tile, Event event) {}
}
