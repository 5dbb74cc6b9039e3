package retile.solver.search.sharing;

import java.util.Arrays;
import retile.api.solver.IndexedInstance;

/** The rules that reach beyond one tile: links between items, and the zones of spread replicas. */
final class LinkAndZoneRules {
  /** An item with more tiles than this seldom narrows those of its partners. */
  private static final int MOST_TILES_TO_FOLLOW = 16;

  private final BinModel model;
  private final long[] supported;
  private final BinState.ItemStatus[] status;
  private final int[] tiles;

  /** Reads a state's own arrays, and so always sees it as it is. */
  LinkAndZoneRules(BinModel model, BinState.ItemStatus[] status, int[] tiles) {
    this.model = model;
    this.status = status;
    this.tiles = tiles;
    supported = TileSets.empty(model.tileCount);
  }

  /**
   * Removes the tiles that links to open items, and to staying ones that cannot leave, rule out.
   */
  void propagate(BinItem[] open, int openCount, long[][] domains, boolean mayEvict) {
    for (boolean changed = true; changed; ) {
      changed = false;
      for (int at = 0; at < openCount; at++) {
        BinItem item = open[at];
        for (int each = 0; each < item.links.size(); each++) {
          BinItem.ItemLink link = item.links.get(each);
          int other = link.other().index;
          if (status[other] == BinState.ItemStatus.STAYING && !mayEvict) {
            support(link, tiles[other]);
            changed |= keepSupported(domains[item.index]);
          } else if (status[other] == BinState.ItemStatus.OPEN
              && TileSets.size(domains[other]) <= MOST_TILES_TO_FOLLOW) {
            for (int tile = TileSets.next(domains[other], 0);
                tile >= 0;
                tile = TileSets.next(domains[other], tile + 1)) {
              support(link, tile);
            }
            changed |= keepSupported(domains[item.index]);
          }
          model.stepCounter.add(4L + supported.length);
        }
      }
    }
  }

  private void support(BinItem.ItemLink link, int otherTile) {
    int[] partners = link.partners().apply(otherTile);
    for (int tile : partners) {
      TileSets.put(supported, tile, true);
    }
    if (link.allowsSameTile()) {
      TileSets.put(supported, otherTile, true);
    }
    model.stepCounter.add(4L + partners.length);
  }

  /** Narrows a domain to the supported tiles, and forgets those. Returns whether it lost any. */
  private boolean keepSupported(long[] domain) {
    int before = TileSets.size(domain);
    TileSets.retain(domain, supported);
    Arrays.fill(supported, 0);
    return TileSets.size(domain) < before;
  }

  /** Removes the tiles that links and zones of fixed items close to an open one. */
  void narrow(BinItem item, long[] domain) {
    for (int at = 0; at < item.links.size(); at++) {
      BinItem.ItemLink link = item.links.get(at);
      if (status[link.other().index] == BinState.ItemStatus.FIXED) {
        support(link, tiles[link.other().index]);
        keepSupported(domain);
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
