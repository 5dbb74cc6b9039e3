package retile.api.model;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

class ApplicationBuilderTest {
  private static final Link AB = new Link("a", "b");

  @Test
  void startsAsOneReplicaOfOneNodeThatMayRunAnywhere() {
    Application application = app().build();
    assertEquals(List.of(new Instance("app", application, 1)), application.instances());
    assertEquals(List.of("1"), application.nodes());
    assertEquals(Optional.empty(), application.only());
    assertEquals(1, application.maxHops());
  }

  @Test
  void numbersItsInstancesWhenThereAreSeveral() {
    Application application = app().replicas(2).build();
    assertEquals(
        List.of(new Instance("app-1", application, 1), new Instance("app-2", application, 2)),
        application.instances());
  }

  @Test
  void aGraphReplacesTheGridAndMergesRepeatedLinks() {
    Application application =
        app()
            .grid(new Grid(2, 2))
            .graph(List.of("a", "b"), List.of(AB, new Link("b", "a")))
            .build();
    assertEquals(Optional.empty(), application.grid());
    assertEquals(List.of(AB), application.links());
  }

  @Test
  void refusesPartsThatContradictEachOther() {
    assertRefused("a count is below 1", app().replicas(0));
    assertRefused("max-hops is below 0", app().maxHops(-1));
    assertRefused(
        "exclusive nodes cannot share a tile",
        app().grid(new Grid(1, 2)).maxHops(0).exclusive(true));
    assertRefused("a need has no node", app().nodeNeeds("2", ResourcesTest.of("cpu", "1")));
    assertRefused("a need names nodes", app().needs(ResourcesTest.of("nodes", "1")));
    assertRefused("a need names nodes", app().nodeNeeds("1", ResourcesTest.of("nodes", "1")));
    assertRefused("a count is below 1", app().graph(List.of(), List.of()));
    assertRefused("two nodes have one name", app().graph(List.of("a", "a"), List.of()));
    assertRefused(
        "only a grid can be oriented", app().graph(List.of("a"), List.of()).oriented(true));
    assertRefused("a link has no node", app().graph(List.of("a"), List.of(AB)));
    assertRefused("a type has no node", app().nodeType("gpu", List.of("2")));
    assertRefused(
        "a type has no link",
        app().graph(List.of("a", "b"), List.of()).linkType("fast", List.of(AB)));
  }

  /** An order to apply applications is met by equal ones, so equality must miss no property. */
  @Test
  void differsFromAnotherInEachProperty() {
    Grid pair = new Grid(1, 2);
    List<UnaryOperator<Application.Builder>> changes =
        List.of(
            builder -> Application.named("other").grid(pair),
            builder -> builder.replicas(2),
            builder -> builder.grid(new Grid(2, 1)),
            builder -> builder.graph(pair.names(), pair.links(false)),
            builder -> builder.nodeType("gpu", List.of("1")),
            builder -> builder.linkType("fast", pair.links(false)),
            builder -> builder.only(List.of()),
            builder -> builder.maxHops(2),
            builder -> builder.maxHops(0),
            builder -> builder.exclusive(true),
            builder -> builder.needs(ResourcesTest.of("cpu", "1")),
            builder -> builder.nodeNeeds("2", ResourcesTest.of("cpu", "1")),
            builder -> builder.oriented(true),
            builder -> builder.spread(true),
            builder -> builder.allocator(true),
            builder -> builder.component("led"),
            builder -> builder.settings(Map.of("colour", "red")),
            builder -> builder.solvers(List.of("choco")),
            builder -> builder.persist(Duration.ofSeconds(5)));
    for (int index = 0; index < changes.size(); index++) {
      Application changed = changes.get(index).apply(app().grid(pair)).build();
      Application same = changes.get(index).apply(app().grid(pair)).build();
      assertNotEquals(app().grid(pair).build(), changed, "change " + index);
      assertEquals(same, changed, "change " + index);
      assertEquals(same.hashCode(), changed.hashCode(), "change " + index);
      assertEquals(
          changed, changed.withReplicas(7).withReplicas(changed.replicas()), "change " + index);
    }
  }

  @Test
  void aNodesNeedsLieOverTheApplicationsResourceByResource() {
    Application application =
        app()
            .grid(new Grid(1, 2))
            .needs(ResourcesTest.of("cpu", "1", "memory", "20"))
            .nodeNeeds("2", ResourcesTest.of("cpu", "0", "gpu", "1"))
            .build();

    assertEquals("{cpu: 1, memory: 20}", application.needsOf("1").toString());
    assertEquals("{cpu: 0, memory: 20, gpu: 1}", application.needsOf("2").toString());
  }

  @Test
  void doesNotChangeWithItsBuilderOrItsArguments() {
    Map<String, String> settings = new HashMap<>(Map.of("colour", "red"));
    List<String> only = new ArrayList<>(List.of("9", "1", "5"));
    Application.Builder builder = app().settings(settings).only(only);
    Application application = builder.build();

    settings.clear();
    only.clear();
    builder.nodeType("gpu", List.of("1"));

    assertEquals(Map.of("colour", "red"), application.settings());
    assertEquals(List.of("9", "1", "5"), List.copyOf(application.only().orElseThrow()));
    assertEquals(Map.of(), application.nodeTypes());
    assertThrows(UnsupportedOperationException.class, () -> application.settings().clear());
  }

  private static Application.Builder app() {
    return Application.named("app");
  }

  private static void assertRefused(String reason, Application.Builder builder) {
    assertEquals(
        "application \"app\": " + reason,
        assertThrows(IllegalArgumentException.class, builder::build).getMessage());
  }
}
