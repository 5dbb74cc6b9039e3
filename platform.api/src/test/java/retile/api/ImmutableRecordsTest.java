package retile.api;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import retile.api.allocation.Result;
import retile.api.allocation.Rule;
import retile.api.allocation.Score;
import retile.api.allocation.Verdict;
import retile.api.allocation.Violation;
import retile.api.host.Identity;
import retile.api.model.Application;
import retile.api.model.Faults;
import retile.api.model.Grid;
import retile.api.model.Link;
import retile.api.model.Plan;
import retile.api.model.Platform;
import retile.api.model.Problem;
import retile.api.model.SystemSpec;
import retile.api.model.Timing;
import retile.api.status.Epoch;
import retile.api.status.Order;
import retile.api.voting.Consensus;

/**
 * These records pass between threads and bundles, so each must copy the collections it is given.
 */
class ImmutableRecordsTest {
  private final List<String> list = new ArrayList<>(List.of("1"));
  private final Set<String> set = new HashSet<>(list);
  private final Set<Link> links = new HashSet<>(Set.of(new Link("1", "2")));
  private final List<Application> applications =
      new ArrayList<>(List.of(Application.named("a").build()));
  private final List<Violation> violations =
      new ArrayList<>(List.of(new Violation(Rule.TILE, "a", "")));

  @Test
  void collectionsAreCopiedAndCannotBeChanged() {
    Plan plan = new Plan(Map.of("a", list));
    Faults faults = new Faults(set, links);
    Problem problem =
        new Problem(Platform.mesh(new Grid(1, 2)).build(), applications, faults, set, plan);
    Score score = new Score(list, 0, 0);
    Epoch epoch =
        new Epoch(
            1, new Result(plan, score, true, "search", 1), faults, list, list, list, applications);
    SystemSpec system = new SystemSpec(problem, Timing.DEFAULT, true, Optional.empty());
    List<Collection<?>> copies =
        List.of(
            plan.tilesOf("a"),
            plan.placement().keySet(),
            faults.tiles(),
            faults.links(),
            problem.applications(),
            problem.cordoned(),
            problem.instances(),
            score.dropped(),
            epoch.blamed(),
            epoch.cordoned(),
            epoch.drained(),
            epoch.applications(),
            new Order.Apply(applications).applications(),
            new Verdict.Invalid(violations).violations(),
            new Consensus(1, list).outvoted(),
            new Identity("1", system, set).absent());

    Stream.of(list, set, links, applications, violations).forEach(Collection::clear);

    for (int index = 0; index < copies.size(); index++) {
      assertEquals(1, copies.get(index).size(), "collection " + index);
      assertThrows(
          UnsupportedOperationException.class, copies.get(index)::clear, "collection " + index);
    }
  }
}
