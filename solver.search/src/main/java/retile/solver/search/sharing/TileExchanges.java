package retile.solver.search.sharing;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import retile.solver.search.core.SearchIncumbent;

/**
 * Improves a valid plan by exchanging a few items between two tiles. It proves nothing, but costs
 * far less than a search that finds the same plan.
 */
final class TileExchanges {
  /** Of a tile with more items than this, only single ones are exchanged. */
  private static final int MOST_ITEMS_TO_PAIR = 16;

  /** Some items on one tile, with their nodes and needs added up. */
  private static final class ItemGroup {
    final BinItem[] items;
    final int nodes;
    final long[] need;

    ItemGroup(BinItem[] items, int nodes, long[] need) {
      this.items = items;
      this.nodes = nodes;
      this.need = need;
    }
  }

  private final BinModel model;

  /** Knows the previous tiles, from which moves are counted. */
  private final BinState origin;

  private final BinState plan;

  TileExchanges(BinState origin, SearchIncumbent best) {
    this.origin = origin;
    model = origin.model;
    plan = new BinState(model, best.running(), best.plan());
  }

  /** Returns each item's tile. */
  int[] tiles() {
    return plan.tiles;
  }

  /** Makes one pass over all pairs of tiles. Returns whether it lowered the crowding. */
  boolean spread() {
    boolean improved = false;
    List<List<ItemGroup>> groups = new ArrayList<>();
    for (int tile = 0; tile < model.tileCount; tile++) {
      groups.add(groups(tile, 0));
    }
    for (int from = 0; from < model.tileCount; from++) {
      model.stepCounter.add(2L * model.tileCount);
      for (int to = 0; to < model.tileCount && groups.get(from).size() > 1; to++) {
        if (plan.nodes[from] > plan.nodes[to] + 1
            && TileSets.has(model.hosts, to)
            && exchangeAny(groups.get(from), from, groups.get(to), to, -1)) {
          improved = true;
          groups.set(from, groups(from, 0));
          groups.set(to, groups(to, 0));
        }
      }
    }
    return improved;
  }

  /** Tries to get an item onto a tile at no cost, and leaves the items before it where they are. */
  boolean bring(BinItem item, int tile) {
    int from = plan.tiles[item.index];
    List<ItemGroup> outgoing = new ArrayList<>();
    for (ItemGroup group : groups(from, item.index)) {
      if (Arrays.asList(group.items).contains(item)) {
        outgoing.add(group);
      }
    }
    return !outgoing.isEmpty() && exchangeAny(outgoing, from, groups(tile, item.index), tile, 0);
  }

  /** Returns none, each one, each two and all of a tile's newcomers from some index on. */
  private List<ItemGroup> groups(int tile, int firstIndex) {
    BinItem[] items = plan.residents(tile);
    int count = 0;
    for (BinItem item : items) {
      if (item.index >= firstIndex && !origin.isAtHome(item, tile)) {
        items[count++] = item;
      }
    }
    List<ItemGroup> groups = new ArrayList<>();
    groups.add(groupOf());
    for (int at = 0; at < count; at++) {
      groups.add(groupOf(items[at]));
    }
    for (int at = 0; at < count && count <= MOST_ITEMS_TO_PAIR; at++) {
      for (int other = 0; other < at; other++) {
        groups.add(groupOf(items[at], items[other]));
      }
    }
    if (count > 2) {
      groups.add(groupOf(Arrays.copyOf(items, count)));
    }
    model.stepCounter.add((24L + 2L * model.resourceCount) * groups.size());
    return groups;
  }

  private ItemGroup groupOf(BinItem... items) {
    long[] need = new long[model.resourceCount];
    int nodes = 0;
    for (BinItem item : items) {
      nodes += item.nodes.length;
      for (int resource = 0; resource < need.length; resource++) {
        need[resource] += item.need[resource];
      }
    }
    return new ItemGroup(items, nodes, need);
  }

  private boolean exchangeAny(
      List<ItemGroup> outgoing, int from, List<ItemGroup> incoming, int to, int mostNewPairs) {
    for (ItemGroup out : outgoing) {
      model.stepCounter.add((4L + model.resourceCount) * incoming.size());
      for (ItemGroup in : incoming) {
        long more = (long) out.nodes - in.nodes;
        if (more * (plan.nodes[to] - plan.nodes[from] + more) <= mostNewPairs
            && haveRoom(out, from, in, to)
            && exchange(out, from, in, to)) {
          return true;
        }
      }
    }
    return false;
  }

  private boolean haveRoom(ItemGroup out, int from, ItemGroup in, int to) {
    int count = model.resourceCount;
    for (int resource = 0; resource < count; resource++) {
      long more = out.need[resource] - in.need[resource];
      if (more > plan.free[to * count + resource] || -more > plan.free[from * count + resource]) {
        return false;
      }
    }
    return true;
  }

  private boolean exchange(ItemGroup out, int from, ItemGroup in, int to) {
    model.stepCounter.add(8L * (out.nodes + in.nodes));
    if (addedMoves(out, from, to) + addedMoves(in, to, from) > 0
        || addedDistance(out, from, to) + addedDistance(in, to, from) > 0) {
      return false;
    }
    shift(out, to);
    shift(in, from);
    boolean valid = isValid(out, to) && isValid(in, from);
    if (!valid) {
      shift(out, from);
      shift(in, to);
    }
    return valid;
  }

  private int addedMoves(ItemGroup group, int from, int to) {
    int moves = 0;
    for (BinItem item : group.items) {
      moves += origin.moves(item, to) - origin.moves(item, from);
    }
    return moves;
  }

  private long addedDistance(ItemGroup group, int from, int to) {
    long distance = 0;
    for (BinItem item : group.items) {
      distance += model.distance(item, to) - model.distance(item, from);
    }
    return distance;
  }

  private void shift(ItemGroup group, int tile) {
    for (BinItem item : group.items) {
      model.stepCounter.add(16L + plan.nodes[tile]);
      plan.shift(item, tile);
    }
  }

  private boolean isValid(ItemGroup group, int tile) {
    for (BinItem item : group.items) {
      if (!TileSets.has(item.allowed, tile) || !plan.keepsApartAndLinked(item)) {
        return false;
      }
    }
    return true;
  }
}
