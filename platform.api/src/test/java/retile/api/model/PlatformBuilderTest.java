package retile.api.model;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class PlatformBuilderTest {
  private static final Grid GRID = new Grid(3, 3);

  @Test
  void aTorusLinksOppositeEdgesAndAMeshDoesNot() {
    Platform mesh = Platform.mesh(GRID).build();
    Platform torus = Platform.torus(GRID).build();
    assertArrayEquals(new int[] {1, 3}, mesh.neighbours(0));
    assertArrayEquals(new int[] {1, 2, 3, 6}, torus.neighbours(0));
    assertFalse(mesh.isTorus());
    assertTrue(torus.isTorus());
    assertEquals(Optional.of(GRID), torus.grid());
  }

  @Test
  void aGraphNumbersTilesAsGivenAndMergesRepeatedLinks() {
    Platform graph =
        Platform.graph(
                List.of("z", "y", "x"),
                List.of(new Link("z", "x"), new Link("x", "z"), new Link("y", "z")))
            .build();
    assertEquals("[z-x, y-z]", graph.links().toString());
    assertEquals(2, graph.position("x"));
    assertEquals(-1, graph.position("w"));
    assertArrayEquals(new int[] {1, 2}, graph.neighbours(0));
    assertEquals(Optional.empty(), graph.grid());
    assertEquals(Platform.OnSplit.LARGEST, graph.onSplit());
  }

  @Test
  void hasALinkInEitherDirectionButNoneToAnUnknownTile() {
    Platform mesh = Platform.mesh(GRID).build();
    assertTrue(mesh.has(new Link("2", "1")));
    assertFalse(mesh.has(new Link("1", "5")));
    assertFalse(mesh.has(new Link("1", "10")));
    assertFalse(mesh.has(new Link("10", "1")));
  }

  @Test
  void linksEveryPairWithoutSharingTiles() {
    Platform platform = Platform.allLinked(List.of("c", "a", "b")).build();

    assertEquals("[c-a, c-b, a-b]", platform.links().toString());
    assertTrue(platform.linksAll());
    assertFalse(platform.isShared());
  }

  @Test
  void anyCapacitySharesTheTiles() {
    assertTrue(Platform.mesh(GRID).capacity(Resources.NONE).build().isShared());
    assertTrue(Platform.mesh(GRID).tileCapacity("1", Resources.NONE).build().isShared());
  }

  @Test
  void aTilesCapacityLiesOverTheCommonOneResourceByResource() {
    Platform platform =
        Platform.mesh(GRID)
            .tileCapacity("2", ResourcesTest.of("gpu", "1", "cpu", "0.5"))
            .capacity(ResourcesTest.of("cpu", "4", "memory", "900"))
            .build();

    assertEquals("{cpu: 4, memory: 900}", platform.capacityOf("1").toString());
    assertEquals("{cpu: 0.5, memory: 900, gpu: 1}", platform.capacityOf("2").toString());
    assertEquals(List.of("cpu", "memory", "gpu"), platform.resources());
  }

  @Test
  void refusesNamesThatAreRepeatedOrNotDeclared() {
    assertRefused(
        "tile \"10\" is not on the platform",
        Platform.mesh(GRID).tileCapacity("10", Resources.NONE));
    assertRefused("two tiles are named \"a\"", Platform.graph(List.of("a", "a"), List.of()));
    assertRefused(
        "tile \"b\" is not on the platform",
        Platform.graph(List.of("a"), List.of(new Link("a", "b"))));
    assertRefused(
        "tile \"10\" is not on the platform", Platform.mesh(GRID).tileType("gpu", List.of("10")));
    assertRefused(
        "tile \"0\" is not on the platform", Platform.mesh(GRID).zone("left", List.of("0")));
    assertRefused(
        "link 1-5 is not on the platform",
        Platform.mesh(GRID).linkType("fast", List.of(new Link("1", "5"))));
  }

  @Test
  void doesNotChangeWithItsBuilderOrWithWhatItReturns() {
    List<String> members = new ArrayList<>(List.of("3", "1"));
    Platform.Builder builder = Platform.mesh(GRID).zone("top", members);
    Platform platform = builder.build();

    members.add("2");
    builder.zone("bottom", List.of("9"));
    platform.neighbours(0)[0] = 8;

    assertEquals("{top=[3, 1]}", platform.zones().toString());
    assertArrayEquals(new int[] {1, 3}, platform.neighbours(0));
    assertThrows(UnsupportedOperationException.class, () -> platform.zones().clear());
    assertThrows(UnsupportedOperationException.class, () -> platform.zones().get("top").clear());
  }

  private static void assertRefused(String message, Platform.Builder builder) {
    assertEquals(
        message, assertThrows(IllegalArgumentException.class, builder::build).getMessage());
  }
}
