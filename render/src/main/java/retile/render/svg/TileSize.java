package retile.render.svg;

import retile.api.model.Platform;

/**
 * How large every tile of a picture is.
 *
 * @param compact whether tiles are small, and show codes instead of names
 */
record TileSize(double width, double height, boolean compact) {
  private static final int MOST_LARGE_TILES = 64;
  private static final int MOST_LARGE_COLUMNS = 10;
  private static final int MOST_LARGE_IN_GRAPH = 32;

  /** Returns the size of tiles that hold one node each. */
  static TileSize forOneNode(Platform platform) {
    int tiles = platform.tiles().size();
    boolean compact =
        platform
            .grid()
            .map(grid -> tiles > MOST_LARGE_TILES || grid.columns() > MOST_LARGE_COLUMNS)
            .orElse(tiles > MOST_LARGE_IN_GRAPH);
    return compact ? new TileSize(46, 38, true) : new TileSize(124, 72, false);
  }
}
