package retile.api.model;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GridTest {
  @Test
  void namesItsCellsRowByRowAndLinksNeighbours() {
    Grid grid = new Grid(2, 3);
    assertEquals(List.of("1", "2", "3", "4", "5", "6"), grid.names());
    assertEquals("[1-2, 1-4, 2-3, 2-5, 3-6, 4-5, 5-6]", grid.links(false).toString());
    assertEquals("2x3", grid.toString());
  }

  @ParameterizedTest
  @CsvSource({"1, 1, 0", "1, 2, 1", "2, 2, 4", "1, 3, 3", "2, 3, 9", "3, 4, 24"})
  void wrappingNeverRepeatsALink(int rows, int columns, int count) {
    List<Link> links = new Grid(rows, columns).links(true);
    assertEquals(count, links.size());
    assertEquals(count, Set.copyOf(links).size());
  }

  @Test
  void refusesAnEmptyRectangleAndASizeThatOverflows() {
    assertThrows(IllegalArgumentException.class, () -> new Grid(0, 1));
    assertThrows(IllegalArgumentException.class, () -> new Grid(1, -1));
    assertThrows(ArithmeticException.class, () -> new Grid(1 << 16, 1 << 16).size());
  }
}
