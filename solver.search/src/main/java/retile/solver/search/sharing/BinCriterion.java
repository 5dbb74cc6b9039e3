package retile.solver.search.sharing;

import retile.solver.search.core.SearchModel;

/** The criteria that are numbers, in their order. */
enum BinCriterion {
  MOVES(0),
  DISTANCE(1),
  CROWDING(2);

  /** Its place in arrays that have an entry for each criterion. */
  final int index;

  BinCriterion(int index) {
    this.index = index;
  }

  /** Returns the value of a plan. */
  long of(int[][] plan, SearchModel model) {
    int[] nodesOn = new int[model.tileCount()];
    long sum = 0;
    for (int instance = 0; instance < plan.length; instance++) {
      int[] tiles = plan[instance];
      if (this == MOVES) {
        sum += model.instance(instance).moves(tiles);
      } else if (this == DISTANCE) {
        sum +=
            tiles.length > 0 && model.instance(instance).isAllocator()
                ? model.distance(tiles[0])
                : 0;
      } else {
        for (int tile : tiles) {
          sum += nodesOn[tile]++;
        }
      }
    }
    return sum;
  }
}
