package retile.tile.solve;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import retile.api.allocation.Allocation;
import retile.api.model.Application;
import retile.api.model.Instance;
import retile.api.model.Plan;
import retile.api.model.Platform;
import retile.api.model.Problem;
import retile.api.status.Epoch;
import retile.tile.plan.View;

/**
 * A problem without the instances that are held back. Solvers know only applications and their
 * number of replicas, so the remaining replicas are renumbered for them. An active replica becomes
 * the first, so that no plan drops it to make room for one that stands by.
 */
public final class ProblemWithoutHeld {
  private final Problem problem;
  private final Map<String, String> realNames = new HashMap<>();
  private final Map<String, String> aliases = new LinkedHashMap<>();

  /** Leaves the named instances out. */
  public ProblemWithoutHeld(Problem whole, Collection<String> held) {
    this(whole, held, List.of());
  }

  /** Takes the problem of a view. */
  public ProblemWithoutHeld(Problem whole, View view) {
    this(whole, view.held(), view.activeInstances().values());
  }

  /**
   * Leaves the {@code held} instances out, and puts each {@code active} one before the other
   * replicas.
   */
  public ProblemWithoutHeld(Problem whole, Collection<String> held, Collection<String> active) {
    if (held.isEmpty() && active.isEmpty()) {
      problem = whole;
      return;
    }
    List<Application> applications = new ArrayList<>();
    Set<String> names = whole.instances().stream().map(Instance::name).collect(Collectors.toSet());
    Map<String, List<String>> previous = new LinkedHashMap<>();
    for (Application application : whole.applications()) {
      List<Instance> kept =
          application.instances().stream()
              .filter(instance -> !held.contains(instance.name()))
              .sorted(Comparator.comparing(instance -> !active.contains(instance.name())))
              .toList();
      if (!kept.isEmpty()) {
        // The one replica that is left of "db-1" must not pass for the first of "db".
        boolean clashes = kept.size() == 1 && names.contains(application.name());
        Application fewer =
            application
                .copyNamed(clashes ? kept.get(0).name() : application.name())
                .replicas(kept.size())
                .build();
        applications.add(fewer);
        for (Instance alias : fewer.instances()) {
          String real = kept.get(alias.replica() - 1).name();
          realNames.put(alias.name(), real);
          aliases.put(real, alias.name());
          Optional.ofNullable(whole.previous().placement().get(real))
              .ifPresent(tiles -> previous.put(alias.name(), tiles));
        }
      }
    }
    problem =
        new Problem(
            whole.platform(), applications, whole.faults(), whole.cordoned(), new Plan(previous));
  }

  /** Takes only the instances that an epoch runs, with its plan as the previous one. */
  public static ProblemWithoutHeld running(Epoch epoch, Platform first) {
    return new ProblemWithoutHeld(
        epoch.problem(first).withPrevious(epoch.result().plan()),
        epoch.result().score().dropped(),
        epoch.active().values());
  }

  /** Returns the problem to solve. */
  public Problem problem() {
    return problem;
  }

  /** Returns the real name of an instance of {@link #problem}. */
  public String realName(String alias) {
    return realNames.getOrDefault(alias, alias);
  }

  /** Returns a plan for {@link #problem} with the instances' real names. */
  public Plan withRealNames(Plan plan) {
    if (realNames.isEmpty()) {
      return plan;
    }
    Map<String, List<String>> placement = new LinkedHashMap<>();
    plan.placement().forEach((alias, tiles) -> placement.put(realName(alias), tiles));
    return new Plan(placement);
  }

  /** Returns the order of the valid plans, with their real names, best first. */
  public Comparator<Plan> order(Allocation allocation) {
    return Comparator.comparing(this::withAliases, allocation.order(problem));
  }

  /** Returns the greedy plan, with the real names. */
  public Plan greedy(Allocation allocation) {
    return withRealNames(allocation.fallback(problem).plan());
  }

  private Plan withAliases(Plan plan) {
    if (aliases.isEmpty()) {
      return plan;
    }
    Map<String, List<String>> placement = new LinkedHashMap<>();
    aliases.forEach(
        (real, alias) ->
            Optional.ofNullable(plan.placement().get(real))
                .ifPresent(tiles -> placement.put(alias, tiles)));
    return new Plan(placement);
  }
}
