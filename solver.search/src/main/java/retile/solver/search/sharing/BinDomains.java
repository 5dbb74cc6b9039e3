package retile.solver.search.sharing;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The tiles that each open item can still take within limits on the criteria. They are computed
 * anew at each step of a search, with a lower bound on each criterion.
 */
final class BinDomains {
  static final long UNLIMITED = Long.MAX_VALUE / 2;

  /** For each open item, its tiles. */
  final long[][] domains;

  /** For each item, the tiles that the search has ruled out. */
  final long[][] excluded;

  /** How many more staying items can be evicted. */
  long evictions;

  /** An item that had a part in the latest failure, if one stood out. */
  @Nullable BinItem culprit;

  private final BinState state;
  private final BinModel model;
  private final long[] limits = {UNLIMITED, UNLIMITED, UNLIMITED};
  private final long[] bounds = new long[limits.length];
  private final CapacityBound capacity;
  private final CrowdingBound crowding;
  private final List<BinItem> allocators = new ArrayList<>();
  private final DistinctPlacesBound distinctPlaces;

  BinDomains(BinState state) {
    this.state = state;
    model = state.model;
    domains = new long[model.items.length][];
    excluded = new long[model.items.length][];
    for (BinItem item : model.items) {
      domains[item.index] = TileSets.empty(model.tileCount);
      excluded[item.index] = TileSets.empty(model.tileCount);
      if (item.hasDistance && state.status[item.index] != BinState.ItemStatus.ABSENT) {
        allocators.add(item);
      }
    }
    distinctPlaces = new DistinctPlacesBound(state, domains);
    capacity = new CapacityBound(state, domains);
    crowding = new CrowdingBound(state, domains, capacity);
  }

  void limit(BinCriterion criterion, long most) {
    limits[criterion.index] = most;
  }

  long limit(BinCriterion criterion) {
    return limits[criterion.index];
  }

  boolean isLimited(BinCriterion criterion) {
    return limit(criterion) != UNLIMITED;
  }

  /** Returns the bound on a limited criterion, after {@link #update} has succeeded. */
  long bound(BinCriterion criterion) {
    return bounds[criterion.index];
  }

  /** Computes the domains, and returns false if it shows that no solution keeps the limits. */
  boolean update(boolean anyContested) {
    culprit = null;
    model.stepCounter.add(64 + (16L + 4L * model.hosts.length) * state.openCount + model.tileCount);
    for (int at = 0; at < state.openCount; at++) {
      BinItem item = state.open[at];
      long[] domain = domains[item.index];
      System.arraycopy(state.roomFor[item.index], 0, domain, 0, domain.length);
      TileSets.remove(domain, excluded[item.index]);
      state.linksAndZones.narrow(item, domain);
    }
    if (!limitMoves(anyContested) || !haveLinkedDomains()) {
      return false;
    }
    capacity.sortOpenItems();
    if (isLimited(BinCriterion.DISTANCE) && !limitDistance()) {
      return false;
    }
    if (isLimited(BinCriterion.CROWDING)) {
      long least = crowding.narrow(limit(BinCriterion.CROWDING), evictions);
      bounds[BinCriterion.CROWDING.index] = least;
      if (least > limit(BinCriterion.CROWDING) || !haveLinkedDomains()) {
        return false;
      }
    }
    long shortage = capacity.leastEvictions(evictions > 0);
    bounds[BinCriterion.MOVES.index] =
        Math.max(bound(BinCriterion.MOVES), limit(BinCriterion.MOVES) - evictions + shortage);
    return shortage <= evictions
        && (evictions > 0
            || capacity.canUseEnough(isLimited(BinCriterion.CROWDING) ? crowding.mostAdded : null))
        && haveDistinctPlaces();
  }

  private boolean haveLinkedDomains() {
    state.linksAndZones.propagate(state.open, state.openCount, domains, evictions > 0);
    for (int at = 0; at < state.openCount; at++) {
      if (TileSets.next(domains[state.open[at].index], 0) < 0) {
        culprit = state.open[at];
        return false;
      }
    }
    return true;
  }

  private boolean limitMoves(boolean anyContested) {
    long least = state.fixedMoves;
    for (int at = 0; at < state.openCount; at++) {
      least += fewestMoves(state.open[at]);
    }
    long spare = limit(BinCriterion.MOVES) - least;
    evictions = state.stayingCount == 0 ? 0 : spare;
    boolean mustEvict = anyContested;
    for (int at = 0; at < state.openCount && spare >= 0; at++) {
      BinItem item = state.open[at];
      long[] domain = domains[item.index];
      long most = fewestMoves(item) + spare;
      if (most < state.previous(item).length) {
        for (int tile = TileSets.next(domain, 0);
            tile >= 0;
            tile = TileSets.next(domain, tile + 1)) {
          TileSets.put(domain, tile, state.moves(item, tile) <= most);
        }
      }
      if (evictions == 0) {
        TileSets.retain(domain, state.freeFor[item.index]);
      } else {
        mustEvict |= !TileSets.intersect(domain, state.freeFor[item.index]);
      }
    }
    int leaving = 0;
    for (int count : state.mustLeave) {
      leaving += count;
    }
    bounds[BinCriterion.MOVES.index] = least + Math.max(leaving, mustEvict ? 1 : 0);
    return bound(BinCriterion.MOVES) <= limit(BinCriterion.MOVES);
  }

  private int fewestMoves(BinItem item) {
    int[] previous = state.previous(item);
    int fewest = previous.length;
    for (int tile : previous) {
      if (tile >= 0 && TileSets.has(domains[item.index], tile)) {
        fewest = Math.min(fewest, state.moves(item, tile));
      }
    }
    return fewest;
  }

  /** Each allocator takes at best its nearest tile, and n of them the n nearest tiles of all. */
  private boolean limitDistance() {
    long[] union = TileSets.empty(model.tileCount);
    long settled = 0;
    long each = 0;
    int unsettled = 0;
    for (BinItem item : allocators) {
      BinState.ItemStatus status = state.status[item.index];
      if (status == BinState.ItemStatus.OPEN
          || (status == BinState.ItemStatus.STAYING && evictions > 0)) {
        long[] tiles = status == BinState.ItemStatus.OPEN ? domains[item.index] : item.allowed;
        TileSets.add(union, tiles);
        each += nearest(tiles);
        unsettled++;
      } else {
        settled += model.search.distance(state.tiles[item.index]);
      }
    }
    long[] distances = new long[TileSets.size(union)];
    for (int at = 0, tile = -1; at < distances.length; at++) {
      tile = TileSets.next(union, tile + 1);
      distances[at] = model.search.distance(tile);
    }
    Arrays.sort(distances);
    long distinct = 0;
    for (int at = 0; at < Math.min(unsettled, distances.length); at++) {
      distinct += distances[at];
    }
    bounds[BinCriterion.DISTANCE.index] = settled + Math.max(each, distinct);
    long limit = limit(BinCriterion.DISTANCE);
    if (unsettled > distances.length || bound(BinCriterion.DISTANCE) > limit) {
      return false;
    }
    for (BinItem item : allocators) {
      long[] domain = domains[item.index];
      if (state.status[item.index] == BinState.ItemStatus.OPEN) {
        long most =
            Math.min(
                limit - settled - each + nearest(domain),
                limit - settled - distinct + distances[unsettled - 1]);
        for (int tile = TileSets.next(domain, 0);
            tile >= 0;
            tile = TileSets.next(domain, tile + 1)) {
          TileSets.put(domain, tile, model.search.distance(tile) <= most);
        }
      }
    }
    model.stepCounter.add(4L * allocators.size() + 8L * distances.length);
    return true;
  }

  private long nearest(long[] tiles) {
    long nearest = Long.MAX_VALUE;
    for (int tile = TileSets.next(tiles, 0); tile >= 0; tile = TileSets.next(tiles, tile + 1)) {
      nearest = Math.min(nearest, model.search.distance(tile));
    }
    model.stepCounter.add(4L * model.tileCount);
    return nearest;
  }

  private boolean haveDistinctPlaces() {
    culprit = distinctPlaces.itemWithoutPlace();
    return culprit == null;
  }
}
