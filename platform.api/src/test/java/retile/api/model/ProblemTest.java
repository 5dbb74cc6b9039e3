package retile.api.model;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ProblemTest {
  private final Platform platform = Platform.mesh(new Grid(2, 2)).build();
  private final List<Application> applications =
      List.of(Application.named("z").replicas(2).build(), Application.named("a").build());

  @Test
  void listsInstancesByPriorityAndThenByReplica() {
    assertEquals(
        List.of("z-1", "z-2", "a"),
        Problem.of(platform, applications).instances().stream().map(Instance::name).toList());
  }

  @Test
  void eachWithMethodChangesOnePartAndKeepsTheOthers() {
    Faults faults = new Faults(Set.of("1"), Set.of());
    Plan plan = new Plan(Map.of("a", List.of("3")));
    Problem first = Problem.of(platform, applications);
    Problem expected = new Problem(platform, applications, faults, Set.of("2"), plan);

    assertEquals(expected, first.withFaults(faults).withCordoned(Set.of("2")).withPrevious(plan));
    assertEquals(expected, first.withPrevious(plan).withCordoned(Set.of("2")).withFaults(faults));
    assertEquals(new Problem(platform, applications, Faults.NONE, Set.of(), Plan.EMPTY), first);
  }

  @Test
  void aPlanKeepsItsOrderAndGivesADroppedInstanceNoTiles() {
    Map<String, List<String>> placement = new LinkedHashMap<>();
    Stream.of("z", "m", "a").forEach(name -> placement.put(name, List.of(name)));
    Plan plan = new Plan(placement);

    assertEquals(List.of("z", "m", "a"), List.copyOf(plan.placement().keySet()));
    assertEquals(List.of("m"), plan.tilesOf("m"));
    assertEquals(List.of(), plan.tilesOf("dropped"));
  }
}
