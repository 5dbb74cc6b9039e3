package retile.solver.search.packing;

import retile.solver.search.core.SearchModel;

/**
 * The footprints of instances that differ only in their previous tiles. Away from those tiles, such
 * instances are interchangeable.
 */
final class ItemClass {
  final int index;
  final Footprints footprints;
  final int size;
  final boolean allocator;

  /** For each footprint, the resources that it holds. */
  final int[][] resources;

  ItemClass(int index, SearchModel model, int member, Footprints footprints) {
    this.index = index;
    this.footprints = footprints;
    size = model.shape(member).nodeCount();
    allocator = model.instance(member).isAllocator();
    resources = new int[footprints.count()][];
    long ints = resources.length;
    for (int footprint = 0; footprint < resources.length; footprint++) {
      int[] tiles = footprints.smallest(footprint);
      resources[footprint] = model.resources(member, tiles);
      ints += resources[footprint] == tiles ? 0 : 4 + resources[footprint].length;
    }
    model.countMemory(ints);
    model.stepCounter().add(ints);
  }
}
