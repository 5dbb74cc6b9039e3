package retile.solver.search.matching;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import retile.api.solver.IndexedInstance;
import retile.solver.search.core.SearchModel;

/**
 * The nodes of some instances as variables, numbered in the order in which criterion 4 reads them.
 */
final class ConstraintNetwork {
  static final int NONE = -1;

  final SearchModel model;
  final int count;
  final TileDomains domains;
  final int[] instanceOf;

  /** For each variable, that of its instance's first node. */
  final int[] base;

  final ConstraintArcs[][] arcs;
  final int[][] linked;

  /** For each variable, its tile in the previous plan; {@link #NONE} if all tiles cost the same. */
  final int[] previousTile;

  /** For each variable, an interchangeable earlier one, which takes the smaller tile; or none. */
  final int[] after;

  /** The first nodes of the allocators. */
  final int[] allocators;

  /** The moves of nodes whose previous tile is gone. */
  int certainMoves;

  ConstraintNetwork(
      SearchModel model, BitSet instances, IntFunction<PatternGraph> patternOf, boolean costed) {
    this.model = model;
    long nodes = instances.stream().mapToLong(each -> model.shape(each).nodeCount()).sum();
    count = (int) Math.min(nodes, Integer.MAX_VALUE);
    domains = new TileDomains(count, model.tileCount(), model.stepCounter());
    instanceOf = new int[count];
    base = new int[count];
    arcs = new ConstraintArcs[count][];
    linked = new int[count][];
    previousTile = new int[count];
    after = new int[count];
    Map<List<Integer>, Integer> lastOfKind = new HashMap<>();
    BitSet firstNodes = new BitSet();
    int first = 0;
    for (int each = instances.nextSetBit(0); each >= 0; each = instances.nextSetBit(each + 1)) {
      IndexedInstance instance = model.instance(each);
      int[] previous = costed ? model.previous(each) : SearchModel.NONE;
      boolean allocator = costed && instance.isAllocator();
      add(each, first, patternOf.apply(each), previous, allocator);
      firstNodes.set(first, allocator);
      if (previous.length == 0) {
        List<Integer> kind =
            List.of(instance.shape().index(), instance.spreadGroup(), allocator ? 1 : 0);
        after[first] = lastOfKind.getOrDefault(kind, NONE);
        lastOfKind.put(kind, first);
      }
      first += instance.shape().nodeCount();
    }
    allocators = firstNodes.stream().toArray();
  }

  /** Returns a variable's tile in a plan, or {@link #NONE}. */
  int tileIn(int[][] plan, int variable) {
    int[] tiles = plan[instanceOf[variable]];
    return tiles.length == 0 ? NONE : tiles[variable - base[variable]];
  }

  /** Returns a plan with its interchangeable nodes and instances swapped into order. */
  int[][] inOrder(int[][] plan) {
    int[][] sorted = new int[plan.length][];
    Arrays.setAll(sorted, instance -> plan[instance].clone());
    for (boolean swapped = true; swapped; ) {
      swapped = false;
      for (int later = 0; later < count; later++) {
        if (after[later] != NONE && tileIn(sorted, after[later]) > tileIn(sorted, later)) {
          swap(sorted, after[later], later);
          swapped = true;
        }
      }
      model.stepCounter().add(4L * count);
    }
    return sorted;
  }

  private void swap(int[][] plan, int earlier, int later) {
    int[] tiles = plan[instanceOf[later]];
    if (later == base[later]) {
      plan[instanceOf[later]] = plan[instanceOf[earlier]];
      plan[instanceOf[earlier]] = tiles;
    } else {
      int tile = tileIn(plan, later);
      tiles[later - base[later]] = tileIn(plan, earlier);
      tiles[earlier - base[later]] = tile;
    }
  }

  /** Returns the plan that the domains stand for, once each has one tile. */
  int[][] plan() {
    int[][] plan = new int[model.instanceCount()][];
    Arrays.fill(plan, SearchModel.NONE);
    for (int variable = 0; variable < count; variable++) {
      int instance = instanceOf[variable];
      if (variable == base[variable]) {
        plan[instance] = new int[model.shape(instance).nodeCount()];
      }
      plan[instance][variable - base[variable]] = domains.next(variable, 0);
    }
    return plan;
  }

  private void add(
      int instance, int first, PatternGraph pattern, int[] previous, boolean allocator) {
    for (int node = 0; node < pattern.domains.length; node++) {
      int variable = first + node;
      domains.initialise(variable, pattern.domains[node]);
      instanceOf[variable] = instance;
      base[variable] = first;
      arcs[variable] = pattern.arcs.get(node).toArray(new ConstraintArcs[0]);
      linked[variable] = pattern.linked[node];
      previousTile[variable] = previous.length == 0 ? NONE : previous[node];
      certainMoves += previous.length > 0 && previous[node] == IndexedInstance.GONE ? 1 : 0;
      int interchangeable = pattern.interchangeableWith[node];
      boolean swaps = previous.length == 0 && interchangeable >= (allocator ? 1 : 0);
      after[variable] = swaps ? first + interchangeable : NONE;
    }
  }
}
