package retile.solver.search.sharing;

import retile.api.solver.IndexedInstance;

/** The rules that reach beyond one tile: links between items, and the zones of spread replicas. */
final class LinkAndZoneRules {
  private final BinModel model;
  private final BinState.ItemStatus[] status;
  private final int[] tiles;

  /** Reads a state's own arrays, and so always sees it as it is. */
  LinkAndZoneRules(BinModel model, BinState.ItemStatus[] status, int[] tiles) {
    this.model = model;
    this.status = status;
    this.tiles = tiles;
  }

  /** Removes the tiles that links and zones of fixed items close to an open one. */
  void narrow(BinItem item, long[] domain) {
    for (int at = 0; at < item.links.size(); at++) {
      BinItem.ItemLink link = item.links.get(at);
      if (status[link.other().index] == BinState.ItemStatus.FIXED) {
        for (int tile = TileSets.next(domain, 0);
            tile >= 0;
            tile = TileSets.next(domain, tile + 1)) {
          TileSets.put(domain, tile, link.joins(tiles[link.other().index], tile));
          model.stepCounter.add(8);
        }
      }
    }
    for (int other = firstReplicaItem(item); isReplicaItem(other, item); other++) {
      if (status[other] == BinState.ItemStatus.FIXED
          && model.items[other].instance != item.instance) {
        for (int zone : model.zonesOf[tiles[other]]) {
          TileSets.remove(domain, model.zoneTiles[zone]);
        }
      }
    }
  }

  /** Checks an item against the items that are fixed, or also those that are staying. */
  boolean areKept(BinItem item, BinState.ItemStatus least) {
    int tile = tiles[item.index];
    model.stepCounter.add(8L * item.links.size());
    for (BinItem.ItemLink link : item.links) {
      int other = link.other().index;
      if (status[other].compareTo(least) >= 0 && !link.joins(tiles[other], tile)) {
        return false;
      }
    }
    for (int other = firstReplicaItem(item); isReplicaItem(other, item); other++) {
      if (status[other].compareTo(least) >= 0 && model.items[other].instance != item.instance) {
        for (int zone : model.zonesOf[tiles[other]]) {
          if (TileSets.has(model.zoneTiles[zone], tile)) {
            return false;
          }
        }
      }
    }
    return true;
  }

  private int firstReplicaItem(BinItem item) {
    return model.firstItem[model.firstEqual[item.instance]];
  }

  private boolean isReplicaItem(int other, BinItem item) {
    if (item.spreadGroup == IndexedInstance.NOT_SPREAD) {
      return false;
    }
    model.stepCounter.add(8);
    return other < status.length && model.items[other].spreadGroup == item.spreadGroup;
  }
}
