package retile.solver.search.sharing;

/**
 * The least crowding that the open nodes can come to. A node on a tile that holds n makes n more
 * pairs, so at best the nodes raise the emptiest tiles to one level, as far as those have room.
 */
final class CrowdingBound {
  /** How far above the likely level the room of a tile is still worth counting. */
  private static final int HEADROOM = 2;

  /** For each tile, the most nodes that it can take within the limit, after {@link #narrow}. */
  final int[] mostAdded;

  private final BinState state;
  private final BinModel model;
  private final long[][] domains;
  private final CapacityBound capacity;

  /** For each tile, the fewest and the most nodes that it can end with. */
  private final int[] fewest;

  private final int[] most;

  CrowdingBound(BinState state, long[][] domains, CapacityBound capacity) {
    this.state = state;
    this.domains = domains;
    this.capacity = capacity;
    model = state.model;
    mostAdded = new int[model.tileCount];
    fewest = new int[model.tileCount];
    most = new int[model.tileCount];
  }

  /** Returns the bound, and takes from the domains the tiles that would lift it over a limit. */
  long narrow(long limit, long evictions) {
    int adding = 0;
    for (int at = 0; at < state.openCount; at++) {
      adding += state.open[at].nodes.length;
    }
    System.arraycopy(state.nodes, 0, fewest, 0, fewest.length);
    adding += evictFromFullest(evictions);
    int highLevel = HEADROOM + adding / Math.max(1, TileSets.size(model.hosts));
    int fullest = 0;
    for (int nodes : fewest) {
      fullest = Math.max(fullest, nodes);
    }
    highLevel += fullest;
    long pairs = 0;
    for (int tile = 0; tile < fewest.length; tile++) {
      int room =
          evictions == 0
              ? capacity.mostNodes(tile, Math.max(1, highLevel - fewest[tile]), adding)
              : TileSets.has(model.hosts, tile) ? adding : 0;
      most[tile] = fewest[tile] + room;
      pairs += pairs(fewest[tile]);
    }
    if (adding == 0) {
      return pairs;
    }
    int level = level(adding);
    if (level < 0) {
      return Long.MAX_VALUE;
    }
    for (int tile = 0; tile < fewest.length; tile++) {
      int reached = reached(tile, level);
      pairs += pairs(reached) - pairs(fewest[tile]);
      adding -= reached - fewest[tile];
    }
    pairs += (long) adding * level;
    for (int tile = 0; tile < fewest.length && pairs <= limit && evictions == 0; tile++) {
      narrowTile(tile, level, limit - pairs);
    }
    return pairs;
  }

  /** A node above the level costs that much more than the node at the level which it replaces. */
  private void narrowTile(int tile, int level, long spare) {
    int nodes = fewest[tile];
    for (long left = spare; nodes < most[tile] && nodes - level <= left; nodes++) {
      left -= Math.max(0, nodes - level);
    }
    mostAdded[tile] = nodes - fewest[tile];
    for (int at = 0; at < state.openCount && mostAdded[tile] < model.mostNodesOfItem; at++) {
      if (state.open[at].nodes.length > mostAdded[tile]) {
        TileSets.put(domains[state.open[at].index], tile, false);
      }
    }
  }

  /** Takes staying nodes from the overfull tiles and then the fullest, and returns how many. */
  private int evictFromFullest(long evictions) {
    int evicted = 0;
    for (int tile = 0; tile < fewest.length; tile++) {
      fewest[tile] -= state.mustLeave[tile];
      evicted += state.mustLeave[tile];
    }
    for (; evicted < evictions; evicted++) {
      int fullest = -1;
      for (int tile = 0; tile < fewest.length; tile++) {
        if (fewest[tile] > state.fixedNodes[tile]
            && (fullest < 0 || fewest[tile] > fewest[fullest])) {
          fullest = tile;
        }
      }
      model.stepCounter.add(2L * fewest.length);
      if (fullest < 0) {
        return evicted;
      }
      fewest[fullest]--;
    }
    return evicted;
  }

  /**
   * Returns the highest level that some of the nodes are left over at, or -1 if they do not fit.
   */
  private int level(int adding) {
    int low = 0;
    int high = 0;
    for (int nodes : most) {
      high = Math.max(high, nodes);
    }
    if (added(high) < adding) {
      return -1;
    }
    while (high - low > 1) {
      int middle = (low + high) >>> 1;
      if (added(middle) < adding) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return low;
  }

  private long added(int level) {
    long added = 0;
    for (int tile = 0; tile < fewest.length; tile++) {
      added += reached(tile, level) - fewest[tile];
    }
    model.stepCounter.add(2L * fewest.length);
    return added;
  }

  private int reached(int tile, int level) {
    return Math.max(fewest[tile], Math.min(level, most[tile]));
  }

  static long pairs(int nodes) {
    return nodes * (nodes - 1L) / 2;
  }
}
