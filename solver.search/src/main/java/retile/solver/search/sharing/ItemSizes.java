package retile.solver.search.sharing;

/** Weighs the resources by how scarce they are, so that one number tells how large an item is. */
final class ItemSizes {
  private static final double SIZE_OF_ANY_ITEM = 0.02;

  /** The size of each item, where an average tile is about 1. */
  final double[] ofItems;

  private final double[] prices;

  ItemSizes(BinState state) {
    BinModel model = state.model;
    prices = new double[model.resourceCount];
    ofItems = new double[model.items.length];
    int hosts = TileSets.size(model.hosts);
    for (int resource = 0; resource < prices.length; resource++) {
      double capacity = 1;
      double need = 0;
      for (int tile = 0; tile < model.tileCount; tile++) {
        capacity +=
            TileSets.has(model.hosts, tile)
                ? (double) model.capacity[tile * prices.length + resource]
                : 0;
      }
      for (BinItem item : model.items) {
        need +=
            state.status[item.index] == BinState.ItemStatus.ABSENT
                ? 0
                : (double) item.need[resource];
      }
      prices[resource] = hosts / capacity * (need / capacity) * (need / capacity);
    }
    for (BinItem item : model.items) {
      ofItems[item.index] = SIZE_OF_ANY_ITEM * item.nodes.length + of(item.need, 0);
    }
    model.stepCounter.add(4L * prices.length * (ofItems.length + model.tileCount));
  }

  /** Returns the size of the amounts from an offset on. */
  double of(long[] amounts, int offset) {
    double price = 0;
    for (int resource = 0; resource < prices.length; resource++) {
      price += prices[resource] * (double) amounts[offset + resource];
    }
    return price;
  }

  /** Returns the size of what an item needs beyond the amounts from an offset on. */
  double lacking(BinItem item, long[] amounts, int offset) {
    double size = 0;
    for (int resource = 0; resource < prices.length; resource++) {
      size +=
          prices[resource] * (double) Math.max(0, item.need[resource] - amounts[offset + resource]);
    }
    return size;
  }
}
