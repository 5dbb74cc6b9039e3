package retile.tile.update;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import retile.api.model.Application;
import retile.api.status.AppliedVersion;
import retile.api.status.VersionHistory;
import retile.tile.plan.EpochState;

/**
 * The applications of the versions that a tile's plan names. A tile keeps each list that it has had
 * in force, so a quorum has the last good one when a trial begins.
 *
 * @param history the plan's versions
 * @param current the applications in force
 * @param earlier by number, those of the other versions, as far as the tile has them
 */
public record VersionArchive(
    VersionHistory history, List<Application> current, Map<Integer, List<Application>> earlier) {
  /** Keeps those of some lists that a plan names. */
  public static VersionArchive of(EpochState plan, Map<Integer, List<Application>> lists) {
    return of(plan.updates().history(), plan.view().operatorSettings().applications(), lists);
  }

  private static VersionArchive of(
      VersionHistory history, List<Application> current, Map<Integer, List<Application>> lists) {
    Map<Integer, List<Application>> kept = new TreeMap<>(lists);
    kept.keySet().removeIf(number -> number == history.inForce() || history.find(number).isEmpty());
    return new VersionArchive(history, current, Collections.unmodifiableMap(kept));
  }

  /** Returns the archive of a tile that goes from the plan of an epoch to a later one. */
  public VersionArchive after(long epoch, EpochState next) {
    // A release without versions may have changed the applications in the epochs that the tile has
    // missed.
    boolean isNumbered =
        !history.all().isEmpty()
            || next.updates().history().find(1).filter(first -> first.epoch() == epoch).isPresent();
    return of(next, isNumbered ? plus(history.inForce(), current) : earlier);
  }

  /** Returns this archive with a list that another tile has sent. */
  public VersionArchive with(int number, List<Application> applications) {
    return of(history, current, plus(number, applications));
  }

  /** Returns the applications of a version, if the tile has them. */
  public Optional<List<Application>> find(int number) {
    return number == history.inForce()
        ? Optional.of(current)
        : Optional.ofNullable(earlier.get(number));
  }

  /** Returns the versions that the tile lacks. */
  List<Integer> missing() {
    return history.all().stream()
        .map(AppliedVersion::number)
        .filter(number -> find(number).isEmpty())
        .toList();
  }

  private Map<Integer, List<Application>> plus(int number, List<Application> applications) {
    Map<Integer, List<Application>> lists = new TreeMap<>(earlier);
    lists.put(number, applications);
    return lists;
  }
}
