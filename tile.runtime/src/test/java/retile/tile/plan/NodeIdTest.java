package retile.tile.plan;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import retile.api.model.Application;

class NodeIdTest {
  @ParameterizedTest
  @ValueSource(strings = {"db", "db-1", "db-2", "db-1-1", "db-01", "db-", "-1", "db-12345678901"})
  void aSpellingMeansOneReplicaOfOneApplication(String application) {
    NodeId alone = first(application, 1);
    NodeId numbered = first(application, 3);

    assertEquals(alone, numbered);
    assertEquals(alone, NodeId.parse(alone.spelling(), "1"));
    assertEquals(alone, NodeId.parse(numbered.spelling(), "1"));
    assertNotEquals(numbered, first(numbered.instance(), 1));
  }

  private static NodeId first(String application, int replicas) {
    return new NodeId(
        Application.named(application).replicas(replicas).build().instances().get(0), "1");
  }
}
