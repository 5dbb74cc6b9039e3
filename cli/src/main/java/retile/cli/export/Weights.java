package retile.cli.export;

import java.math.BigInteger;

/** The coefficients of the paper's objective, equation 4, in exact integers. */
final class Weights {
  private final BigInteger move;
  private final BigInteger lowest;
  private final int instances;

  Weights(PaperVariables layout) {
    long beta = (long) layout.allocators.size() * layout.tiles * layout.paths.size();
    move = BigInteger.valueOf(beta + 1);
    lowest = move.multiply(BigInteger.valueOf(layout.nodes + 1L));
    instances = layout.blocks.size();
  }

  /** Returns beta + 1, the cost of a move. */
  BigInteger move() {
    return move;
  }

  /** Returns alpha. Each is the sum of all later ones plus the lowest, so they double. */
  BigInteger running(int rank) {
    return lowest.shiftLeft(instances - 1 - rank);
  }

  /** Returns the sum of all alphas, which no plan's value exceeds. */
  BigInteger total() {
    return lowest.shiftLeft(instances).subtract(lowest);
  }
}
