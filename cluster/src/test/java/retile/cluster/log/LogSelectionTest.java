package retile.cluster.log;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import retile.api.model.Application;

class LogSelectionTest {
  private static final Application ONE = Application.named("db").build();
  private static final Application TWO = ONE.withReplicas(2);

  @Test
  void eitherNameGivesTheLinesFromBeforeARename() {
    assertEquals(List.of("db", "db-1"), selected("db-1", TWO));
    assertEquals(List.of("db-2"), selected("db-2", TWO));
    assertEquals(List.of("db", "db-1", "db-2"), selected("db", ONE));
  }

  @Test
  void anApplicationNamedLikeAReplicaIsApart() {
    Application namesake = Application.named("db-1").build();

    assertEquals(List.of("db-1"), selected("db-1", ONE, namesake));
    assertEquals(List.of("db", "db-2"), selected("db", ONE, namesake));
  }

  private static List<String> selected(String name, Application... applications) {
    return Stream.of("db", "db-1", "db-2")
        .filter(LogSelection.of(name, List.of(applications))::has)
        .toList();
  }
}
