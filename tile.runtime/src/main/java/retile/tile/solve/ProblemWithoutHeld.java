package retile.tile.solve;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import retile.api.model.Application;
import retile.api.model.Instance;
import retile.api.model.Plan;
import retile.api.model.Problem;

/**
 * A problem without the instances that are held back. Solvers know only applications and their
 * number of replicas, so the remaining replicas are renumbered for them.
 */
public final class ProblemWithoutHeld {
  private final Problem problem;
  private final Map<String, String> realNames = new HashMap<>();

  /** Leaves the named instances out. */
  public ProblemWithoutHeld(Problem whole, Collection<String> held) {
    if (held.isEmpty()) {
      problem = whole;
      return;
    }
    List<Application> applications = new ArrayList<>();
    Map<String, List<String>> previous = new LinkedHashMap<>();
    for (Application application : whole.applications()) {
      List<Instance> kept =
          application.instances().stream()
              .filter(instance -> !held.contains(instance.name()))
              .toList();
      if (!kept.isEmpty()) {
        Application fewer = application.withReplicas(kept.size());
        applications.add(fewer);
        for (Instance alias : fewer.instances()) {
          String real = kept.get(alias.replica() - 1).name();
          realNames.put(alias.name(), real);
          Optional.ofNullable(whole.previous().placement().get(real))
              .ifPresent(tiles -> previous.put(alias.name(), tiles));
        }
      }
    }
    problem =
        new Problem(
            whole.platform(), applications, whole.faults(), whole.cordoned(), new Plan(previous));
  }

  /** Returns the problem to solve. */
  public Problem problem() {
    return problem;
  }

  /** Returns a plan for {@link #problem} with the instances' real names. */
  public Plan withRealNames(Plan plan) {
    if (realNames.isEmpty()) {
      return plan;
    }
    Map<String, List<String>> placement = new LinkedHashMap<>();
    plan.placement()
        .forEach((alias, tiles) -> placement.put(realNames.getOrDefault(alias, alias), tiles));
    return new Plan(placement);
  }
}
