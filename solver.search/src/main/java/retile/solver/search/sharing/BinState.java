package retile.solver.search.sharing;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;
import retile.api.sharing.SharedProblem;
import retile.api.solver.IndexedInstance;
import retile.solver.search.core.SearchModel;

/**
 * Where the items of some instances are during a search. An item is <em>fixed</em> on a tile,
 * <em>staying</em> on its previous tile until something evicts it, or <em>open</em>. Changes are
 * undone in reverse order.
 */
final class BinState {
  /** What is known of an item's tile. */
  enum ItemStatus {
    ABSENT,
    OPEN,
    STAYING,
    FIXED
  }

  static final int NO_TILE = -1;
  private static final int NOBODY = -1;
  private static final int SEVERAL = -2;

  final BinModel model;
  final ItemStatus[] status;

  /** The tile of each fixed or staying item. */
  final int[] tiles;

  /** The open items, in no order. */
  final BinItem[] open;

  int openCount;
  int stayingCount;
  int fixedMoves;

  /** The amounts that the fixed items leave, and that the staying ones leave too, tile by tile. */
  final long[] room;

  final long[] free;

  /** For each tile, its fixed nodes, and its staying ones too. */
  final int[] fixedNodes;

  final int[] nodes;

  /** For each open item, the tiles with room for it, and those where it would evict nothing. */
  final long[][] roomFor;

  final long[][] freeFor;

  /** For each instance, how many of its items are open. */
  final int[] openItems;

  /** For each item, the previous tile of each of its nodes; none if it is new. */
  private final int[][] previous;

  private final int[] openPlace;
  private final BinItem[][] residents;
  private final int[] residentCounts;

  /** For each tile, a staying item that cannot be there together with all the others. */
  private final @Nullable BinItem[] contested;

  private final List<BinItem> linkedOrSpread = new ArrayList<>();

  /** For each apart group, the instance on the tile being examined: fixed, and of any kind. */
  private final int[] fixedHolders;

  private final int[] holders;

  /** Starts with every item of some instances staying where a plan has it, if it can, or open. */
  BinState(BinModel model, BitSet instances, int[][] plan) {
    this.model = model;
    int itemCount = model.items.length;
    status = new ItemStatus[itemCount];
    tiles = new int[itemCount];
    open = new BinItem[itemCount];
    openPlace = new int[itemCount];
    previous = new int[itemCount][];
    roomFor = new long[itemCount][];
    freeFor = new long[itemCount][];
    openItems = new int[plan.length];
    room = model.capacity.clone();
    free = model.capacity.clone();
    fixedNodes = new int[model.tileCount];
    nodes = new int[model.tileCount];
    residents = new BinItem[model.tileCount][4];
    residentCounts = new int[model.tileCount];
    contested = new BinItem[model.tileCount];
    fixedHolders = new int[model.apartGroupCount];
    holders = new int[model.apartGroupCount];
    Arrays.fill(fixedHolders, NOBODY);
    Arrays.fill(holders, NOBODY);
    Arrays.fill(status, ItemStatus.ABSENT);
    Arrays.fill(tiles, NO_TILE);
    for (BinItem item : model.items) {
      if (instances.get(item.instance)) {
        include(item, plan[item.instance]);
      }
    }
    model.stepCounter.add(64L * itemCount);
    for (int tile = 0; tile < model.tileCount; tile++) {
      examine(tile);
    }
  }

  /** Returns the moves of an item on a tile. */
  int moves(BinItem item, int tile) {
    int moves = 0;
    for (int before : previous[item.index]) {
      moves += before == tile ? 0 : 1;
    }
    return moves;
  }

  /** Returns the previous tile of each of an item's nodes; none if it is new. */
  int[] previous(BinItem item) {
    return previous[item.index];
  }

  /** Fixes an open item on a tile. */
  void place(BinItem item, int tile) {
    close(item);
    enter(item, tile);
    setFixed(item, true);
  }

  /** Undoes {@link #place}. */
  void unplace(BinItem item) {
    int tile = tiles[item.index];
    book(item, -1);
    leave(item);
    reopen(item);
    examine(tile);
  }

  /** Fixes a staying item where it is, or undoes that. */
  void setFixed(BinItem item, boolean fixed) {
    book(item, fixed ? 1 : -1);
    examine(tiles[item.index]);
  }

  /** Opens a staying item. */
  void evict(BinItem item) {
    int home = tiles[item.index];
    leave(item);
    reopen(item);
    for (int tile = 0; tile < model.tileCount; tile++) {
      markHolders(tile, true);
      updateSets(item, tile);
      markHolders(tile, false);
    }
    model.stepCounter.add(16L * model.tileCount + 4L * model.items.length);
    examine(home);
  }

  /** Undoes {@link #evict}. */
  void restore(BinItem item) {
    close(item);
    enter(item, previous[item.index][0]);
    examine(tiles[item.index]);
  }

  /** Returns a staying item that breaks a rule together with fixed or other staying items. */
  @Nullable BinItem contested() {
    for (int tile = 0; stayingCount > 0 && tile < contested.length; tile++) {
      if (contested[tile] != null) {
        return contested[tile];
      }
    }
    for (int at = 0; stayingCount > 0 && at < linkedOrSpread.size(); at++) {
      BinItem item = linkedOrSpread.get(at);
      if (status[item.index] == ItemStatus.STAYING
          && !keepsLinksAndZones(item, ItemStatus.STAYING)) {
        return item;
      }
    }
    return null;
  }

  /** Returns whether a staying item keeps every rule beside the fixed items. */
  boolean canStay(BinItem item) {
    int tile = tiles[item.index];
    markHolders(tile, true);
    boolean apart = isApart(item, fixedHolders);
    markHolders(tile, false);
    return apart
        && item.fitsIn(room, tile * model.resourceCount)
        && keepsLinksAndZones(item, ItemStatus.FIXED);
  }

  /** Removes the tiles that links and zones of fixed items close to an open one. */
  void narrow(BinItem item, long[] domain) {
    for (int at = 0; at < item.links.size(); at++) {
      BinItem.ItemLink link = item.links.get(at);
      if (status[link.other().index] == ItemStatus.FIXED) {
        for (int tile = TileSets.next(domain, 0);
            tile >= 0;
            tile = TileSets.next(domain, tile + 1)) {
          TileSets.put(domain, tile, link.joins(tiles[link.other().index], tile));
          model.stepCounter.add(8);
        }
      }
    }
    for (int other = firstReplicaItem(item); isReplicaItem(other, item); other++) {
      if (status[other] == ItemStatus.FIXED && model.items[other].instance != item.instance) {
        for (int zone : model.zonesOf[tiles[other]]) {
          TileSets.remove(domain, model.zoneTiles[zone]);
        }
      }
    }
  }

  /** Checks an item against the items that are fixed, or also those that are staying. */
  private boolean keepsLinksAndZones(BinItem item, ItemStatus least) {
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

  private void include(BinItem item, int[] before) {
    int[] own = before.length == 0 ? SearchModel.NONE : new int[item.nodes.length];
    for (int at = 0; at < own.length; at++) {
      own[at] = before[item.nodes[at]];
    }
    previous[item.index] = own;
    roomFor[item.index] = new long[item.allowed.length];
    freeFor[item.index] = new long[item.allowed.length];
    if (own.length > 0
        && own[0] >= 0
        && moves(item, own[0]) == 0
        && TileSets.has(item.allowed, own[0])) {
      enter(item, own[0]);
    } else {
      reopen(item);
    }
    if (!item.links.isEmpty() || item.spreadGroup != IndexedInstance.NOT_SPREAD) {
      linkedOrSpread.add(item);
    }
  }

  /** Puts an item on a tile as a staying one. */
  private void enter(BinItem item, int tile) {
    if (residentCounts[tile] == residents[tile].length) {
      residents[tile] = Arrays.copyOf(residents[tile], 2 * residentCounts[tile]);
    }
    residents[tile][residentCounts[tile]++] = item;
    tiles[item.index] = tile;
    status[item.index] = ItemStatus.STAYING;
    stayingCount++;
    nodes[tile] += item.nodes.length;
    change(free, item, -1);
  }

  private void leave(BinItem item) {
    int tile = tiles[item.index];
    int at = --residentCounts[tile];
    while (residents[tile][at] != item) {
      at--;
    }
    residents[tile][at] = residents[tile][residentCounts[tile]];
    stayingCount--;
    nodes[tile] -= item.nodes.length;
    change(free, item, 1);
    tiles[item.index] = NO_TILE;
  }

  /** Turns a staying item into a fixed one, or with a sign of -1, back. */
  private void book(BinItem item, int sign) {
    status[item.index] = sign > 0 ? ItemStatus.FIXED : ItemStatus.STAYING;
    stayingCount -= sign;
    fixedMoves += sign * moves(item, tiles[item.index]);
    fixedNodes[tiles[item.index]] += sign * item.nodes.length;
    change(room, item, -sign);
  }

  private void change(long[] amounts, BinItem item, int sign) {
    int offset = tiles[item.index] * model.resourceCount;
    for (int resource = 0; resource < item.need.length; resource++) {
      amounts[offset + resource] += sign * item.need[resource];
    }
  }

  private void reopen(BinItem item) {
    status[item.index] = ItemStatus.OPEN;
    openPlace[item.index] = openCount;
    open[openCount++] = item;
    openItems[item.instance]++;
  }

  private void close(BinItem item) {
    BinItem last = open[--openCount];
    open[openPlace[item.index]] = last;
    openPlace[last.index] = openPlace[item.index];
    openItems[item.instance]--;
  }

  /** Brings up to date all that depends on the items on one tile. */
  private void examine(int tile) {
    markHolders(tile, true);
    for (int at = 0; at < openCount; at++) {
      updateSets(open[at], tile);
    }
    contested[tile] = nodes[tile] == fixedNodes[tile] ? null : findContested(tile);
    markHolders(tile, false);
    model.stepCounter.add(32 + 8L * (openCount + residentCounts[tile]));
  }

  private void updateSets(BinItem item, int tile) {
    int offset = tile * model.resourceCount;
    boolean hasRoom =
        TileSets.has(item.allowed, tile)
            && item.fitsIn(room, offset)
            && isApart(item, fixedHolders);
    TileSets.put(roomFor[item.index], tile, hasRoom);
    TileSets.put(
        freeFor[item.index],
        tile,
        hasRoom
            && (nodes[tile] == fixedNodes[tile]
                || (item.fitsIn(free, offset) && isApart(item, holders))));
  }

  /** Prefers an item that is not apart, and then the one that needs most of what is lacking. */
  private @Nullable BinItem findContested(int tile) {
    int lacking = 0;
    while (lacking < model.resourceCount && free[tile * model.resourceCount + lacking] >= 0) {
      lacking++;
    }
    BinItem largest = null;
    for (int at = 0; at < residentCounts[tile]; at++) {
      BinItem item = residents[tile][at];
      if (status[item.index] == ItemStatus.STAYING) {
        if (!isApart(item, holders)) {
          return item;
        }
        if (lacking < model.resourceCount
            && (largest == null || item.need[lacking] > largest.need[lacking])) {
          largest = item;
        }
      }
    }
    return largest;
  }

  private static boolean isApart(BinItem item, int[] byGroup) {
    return item.apartGroup == SharedProblem.NOT_APART
        || byGroup[item.apartGroup] == NOBODY
        || byGroup[item.apartGroup] == item.instance;
  }

  /** Fills the holders with those on a tile, or clears them again. */
  private void markHolders(int tile, boolean present) {
    for (int at = 0; at < residentCounts[tile]; at++) {
      BinItem item = residents[tile][at];
      if (item.apartGroup != SharedProblem.NOT_APART) {
        holders[item.apartGroup] =
            !present ? NOBODY : isApart(item, holders) ? item.instance : SEVERAL;
        if (status[item.index] == ItemStatus.FIXED) {
          fixedHolders[item.apartGroup] = present ? item.instance : NOBODY;
        }
      }
    }
  }
}
