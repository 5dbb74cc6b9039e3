package retile.api.solver;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.junit.jupiter.api.Test;

class SolutionTest {
  @Test
  void anEmptyRowIsADroppedInstance() {
    Solution solution = new Solution(new int[][] {{3, 1}, {}}, true);
    assertEquals(2, solution.instanceCount());
    assertTrue(solution.runs(0));
    assertFalse(solution.runs(1));
    assertEquals("[[3, 1], []], proven", solution.toString());
  }

  @Test
  void sharesNoArrayWithTheSolverOrTheCaller() {
    int[][] tiles = {{3, 1}};
    Solution solution = new Solution(tiles, false);

    tiles[0][0] = 7;
    solution.tilesOf(0)[1] = 7;

    assertArrayEquals(new int[] {3, 1}, solution.tilesOf(0));
  }
}
