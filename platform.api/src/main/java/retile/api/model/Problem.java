package retile.api.model;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Everything that decides the best plan.
 *
 * @param platform the tiles and links
 * @param applications highest priority first
 * @param faults what does not work
 * @param cordoned healthy tiles that relay but take no node
 * @param previous the plan that moves are counted from; it need not be valid
 */
public record Problem(
    Platform platform,
    List<Application> applications,
    Faults faults,
    Set<String> cordoned,
    Plan previous) {
  /** Copies the collections. */
  public Problem {
    applications = List.copyOf(applications);
    cordoned = Frozen.set(cordoned);
  }

  /** Returns the problem of a first plan on a healthy platform. */
  public static Problem of(Platform platform, List<Application> applications) {
    return new Problem(platform, applications, Faults.NONE, Set.of(), Plan.EMPTY);
  }

  /** Returns all instances, highest priority first, in a new list. */
  public List<Instance> instances() {
    List<Instance> instances = new ArrayList<>();
    for (Application application : applications) {
      instances.addAll(application.instances());
    }
    return Collections.unmodifiableList(instances);
  }

  /** Returns this problem with other faults. */
  public Problem withFaults(Faults other) {
    return new Problem(platform, applications, other, cordoned, previous);
  }

  /** Returns this problem with other cordoned tiles. */
  public Problem withCordoned(Set<String> other) {
    return new Problem(platform, applications, faults, other, previous);
  }

  /** Returns this problem with another previous plan. */
  public Problem withPrevious(Plan other) {
    return new Problem(platform, applications, faults, cordoned, other);
  }

  /**
   * Returns this problem with some tiles, listed by application, taken out of each one's {@code
   * only}.
   */
  public Problem avoiding(Map<String, List<String>> avoided) {
    if (avoided.isEmpty()) {
      return this;
    }
    List<Application> narrowed = new ArrayList<>();
    for (Application application : applications) {
      List<String> tiles = avoided.getOrDefault(application.name(), List.of());
      if (tiles.isEmpty()) {
        narrowed.add(application);
      } else {
        Set<String> only = new LinkedHashSet<>(platform.tiles());
        application.only().ifPresent(only::retainAll);
        tiles.forEach(only::remove);
        narrowed.add(application.copyNamed(application.name()).only(only).build());
      }
    }
    return new Problem(platform, narrowed, faults, cordoned, previous);
  }
}
