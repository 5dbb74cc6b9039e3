package retile.solver.choco;

import org.chocosolver.solver.variables.IntVar;
import retile.allocation.reduce.SharedItem;
import retile.allocation.reduce.SharedPacking;
import retile.allocation.reduce.StepCounter;

/** What each tile holds and could still take, as read from the items' variables at one moment. */
final class DomainSnapshot {
  /** For each tile, what the placed items leave of each resource. It may be negative. */
  final long[][] free;

  /** For each tile, the nodes placed there. */
  final int[] nodes;

  /** For each item, its tiles, ascending; only the first {@link #sizes} of them count. */
  final int[][] domains;

  /** For each item, how many tiles it may take; 0 if it is placed. */
  final int[] sizes;

  private final SharedPacking packing;
  private final IntVar[] tiles;
  private final StepCounter stepCounter;

  DomainSnapshot(SharedPacking packing, IntVar[] tiles, StepCounter stepCounter) {
    this.packing = packing;
    this.tiles = tiles;
    this.stepCounter = stepCounter;
    free = packing.emptyTiles();
    nodes = new int[free.length];
    domains = new int[tiles.length][];
    sizes = new int[tiles.length];
    for (int item = 0; item < tiles.length; item++) {
      domains[item] = new int[tiles[item].getDomainSize()];
    }
  }

  /** Reads the variables again. */
  void read() {
    for (int tile = 0; tile < free.length; tile++) {
      System.arraycopy(packing.capacities()[tile], 0, free[tile], 0, free[tile].length);
      nodes[tile] = 0;
    }
    long values = free.length;
    for (int item = 0; item < tiles.length; item++) {
      IntVar variable = tiles[item];
      int size = 0;
      if (variable.isInstantiated()) {
        SharedItem placed = packing.items().get(item);
        placed.takeFrom(free[variable.getValue()]);
        nodes[variable.getValue()] += placed.nodes().length;
      } else {
        int last = variable.getUB();
        for (int tile = variable.getLB(); tile <= last; tile = variable.nextValue(tile)) {
          domains[item][size++] = tile;
        }
      }
      sizes[item] = size;
      values += (1L + size) * packing.items().get(item).nodes().length;
    }
    // This also covers the caller's passes over the domains.
    stepCounter.add(values * (8 + 4L * packing.resourceCount()));
  }
}
