package retile.api.model;

import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * What becomes of instances' names when a running cluster gets other applications. An instance is
 * one replica of one application: {@code db} goes on as {@code db-1} when a second replica is
 * added, and an application that is itself named {@code db-1} has nothing to do with either.
 */
public final class Renames {

  private final Map<String, String> kept = new LinkedHashMap<>();
  private final Set<String> taken = new HashSet<>();

  private Renames() {}

  /** Compares two lists of applications. Any number of changes may lie between them. */
  public static Renames between(List<Application> before, List<Application> after) {
    Map<String, Application> earlier = new HashMap<>();
    before.forEach(application -> earlier.put(application.name(), application));
    Renames renames = new Renames();
    for (Application application : after) {
      Application old = earlier.get(application.name());
      for (Instance instance : application.instances()) {
        renames.taken.add(instance.name());
        if (old != null && instance.replica() <= old.replicas()) {
          renames.kept.put(old.instances().get(instance.replica() - 1).name(), instance.name());
        }
      }
    }
    return renames;
  }

  /**
   * Returns the later name of an instance, which is mostly the same, or nothing if it is removed.
   */
  public Optional<String> of(String instance) {
    return Optional.ofNullable(kept.get(instance));
  }

  /**
   * Returns a plan of the earlier applications under the later names, which is what moves are
   * counted from. A removed instance is left out only if another has taken its name.
   */
  public Plan carry(Plan plan) {
    Map<String, List<String>> placement = new LinkedHashMap<>();
    plan.placement()
        .forEach(
            (instance, tiles) -> {
              if (kept.containsKey(instance) || !taken.contains(instance)) {
                placement.put(of(instance).orElse(instance), tiles);
              }
            });
    return new Plan(placement);
  }

  /** Returns a new map with the values of the instances that remain, under their later names. */
  public <T> Map<String, T> carry(Map<String, T> byInstance) {
    Map<String, T> carried = new LinkedHashMap<>();
    byInstance.forEach(
        (instance, value) -> of(instance).ifPresent(name -> carried.put(name, value)));
    return carried;
  }
}
