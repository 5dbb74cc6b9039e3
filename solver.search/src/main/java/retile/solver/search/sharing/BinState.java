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
  final LinkAndZoneRules linksAndZones;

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

  /** For each tile, how many of its staying items must leave at least. */
  final int[] mustLeave;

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
    linksAndZones = new LinkAndZoneRules(model, status, tiles);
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
    mustLeave = new int[model.tileCount];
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
      model.stepCounter.add(64);
      if (instances.get(item.instance)) {
        include(item, plan[item.instance]);
      }
    }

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

  /** Returns whether an item could have stayed whole on its previous tile, if that were empty. */
  boolean hasHome(BinItem item) {
    int[] own = previous[item.index];
    return own.length > 0
        && own[0] >= 0
        && moves(item, own[0]) == 0
        && TileSets.has(item.allowed, own[0]);
  }

  /** Returns whether a tile is where all of an item was before. */
  boolean isAtHome(BinItem item, int tile) {
    return hasHome(item) && previous[item.index][0] == tile;
  }

  /** Returns whether an item that is not fixed could be on a tile beside the fixed items there. */
  boolean hasRoom(BinItem item, int tile) {
    boolean fits =
        TileSets.has(item.allowed, tile) && item.fitsIn(room, tile * model.resourceCount);
    for (int at = 0;
        fits && item.apartGroup != SharedProblem.NOT_APART && at < residentCounts[tile];
        at++) {
      BinItem other = residents[tile][at];
      fits = status[other.index] != ItemStatus.FIXED || !item.mustAvoid(other);
    }
    return fits;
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

  /**
   * Takes a staying item to another tile unchecked. It is for a state in which every item stays.
   */
  void shift(BinItem item, int tile) {
    leave(item);
    enter(item, tile);
  }

  /** Returns the fixed and staying items on a tile. */
  BinItem[] residents(int tile) {
    return Arrays.copyOf(residents[tile], residentCounts[tile]);
  }

  /** Returns whether a staying item may be where it is beside all the others, capacity aside. */
  boolean keepsApartAndLinked(BinItem item) {
    int tile = tiles[item.index];
    for (int at = 0; at < residentCounts[tile]; at++) {
      if (item.mustAvoid(residents[tile][at])) {
        return false;
      }
    }
    return linksAndZones.areKept(item, ItemStatus.STAYING);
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
          && !linksAndZones.areKept(item, ItemStatus.STAYING)) {
        return item;
      }
    }
    return null;
  }

  /** Returns whether a staying item keeps every rule beside the fixed items. */
  boolean canStay(BinItem item) {
    return hasRoom(item, tiles[item.index]) && linksAndZones.areKept(item, ItemStatus.FIXED);
  }

  private void include(BinItem item, int[] before) {
    int[] own = before.length == 0 ? SearchModel.NONE : new int[item.nodes.length];
    for (int at = 0; at < own.length; at++) {
      own[at] = before[item.nodes[at]];
    }
    previous[item.index] = own;
    roomFor[item.index] = new long[item.allowed.length];
    freeFor[item.index] = new long[item.allowed.length];
    if (hasHome(item)) {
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
    mustLeave[tile] = contested[tile] == null ? 0 : countLeaving(tile);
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

  /**
   * Prefers an item that is not apart, then the smallest that frees enough, and then the largest.
   */
  private @Nullable BinItem findContested(int tile) {
    int lacking = 0;
    while (lacking < model.resourceCount && free[tile * model.resourceCount + lacking] >= 0) {
      lacking++;
    }
    BinItem victim = null;
    for (int at = 0; at < residentCounts[tile]; at++) {
      BinItem item = residents[tile][at];
      if (status[item.index] == ItemStatus.STAYING) {
        if (!isApart(item, holders)) {
          return item;
        }
        if (lacking < model.resourceCount
            && (victim == null
                || isBetterVictim(
                    item.need[lacking],
                    victim.need[lacking],
                    -free[tile * model.resourceCount + lacking]))) {
          victim = item;
        }
      }
    }
    return victim;
  }

  private int countLeaving(int tile) {
    long least = 1;
    for (int resource = 0; resource < model.resourceCount; resource++) {
      long lacking = -free[tile * model.resourceCount + resource];
      long largest = 1;
      for (int at = 0; lacking > 0 && at < residentCounts[tile]; at++) {
        BinItem item = residents[tile][at];
        largest =
            status[item.index] == ItemStatus.STAYING
                ? Math.max(largest, item.need[resource])
                : largest;
      }
      least = Math.max(least, (lacking + largest - 1) / largest);
    }
    return (int) least;
  }

  private static boolean isBetterVictim(long frees, long otherFrees, long lacking) {
    return otherFrees >= lacking ? frees >= lacking && frees < otherFrees : frees > otherFrees;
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
