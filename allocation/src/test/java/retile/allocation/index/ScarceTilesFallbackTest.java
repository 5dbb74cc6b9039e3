package retile.allocation.index;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import retile.api.model.Application;
import retile.api.model.Grid;
import retile.api.model.Platform;
import retile.api.model.Problem;
import retile.api.model.Resources;

class ScarceTilesFallbackTest {
  @Test
  void keepsEachReplicaOnOneTileIfSpreadingItWouldDropAnother() {
    assertEquals(
        Map.of("a-1", List.of("1", "1"), "a-2", List.of("2", "2"), "a-3", List.of("3", "3")),
        threePairsOn(3));
  }

  @Test
  void spreadsReplicasIfThereIsATileForEachNode() {
    assertEquals(
        Map.of("a-1", List.of("1", "2"), "a-2", List.of("3", "4"), "a-3", List.of("5", "6")),
        threePairsOn(6));
  }

  private static Map<String, List<String>> threePairsOn(int machines) {
    Platform platform =
        Platform.allLinked(new Grid(1, machines).names())
            .capacity(Resources.NONE.with(Resources.NODES, BigDecimal.TEN))
            .build();
    ProblemIndex index =
        new ProblemIndex(
            Problem.of(
                platform,
                List.of(Application.named("a").replicas(3).grid(new Grid(1, 2)).build())));
    return index.planOf(index.fallback()).placement();
  }
}
