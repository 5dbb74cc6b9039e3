package retile.tile.solve;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import org.junit.jupiter.api.Test;
import retile.api.model.Application;
import retile.api.model.Grid;
import retile.api.model.Platform;
import retile.api.model.Problem;

class ProblemWithoutHeldTest {
  @Test
  void theReplicaThatIsLeftDoesNotTakeAnothersName() {
    Problem whole =
        Problem.of(
            Platform.mesh(new Grid(2, 2)).build(),
            List.of(
                Application.named("db").replicas(2).build(),
                Application.named("db-1").replicas(2).build()));
    ProblemWithoutHeld reduced = new ProblemWithoutHeld(whole, List.of("db-1-1"));

    assertEquals(
        List.of("db-1", "db-2", "db-1-2"),
        reduced.problem().instances().stream()
            .map(alias -> reduced.realName(alias.name()))
            .toList());
  }
}
