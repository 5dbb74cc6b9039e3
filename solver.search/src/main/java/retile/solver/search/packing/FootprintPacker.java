package retile.solver.search.packing;

import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import retile.api.solver.IndexedInstance;
import retile.api.solver.Shape;
import retile.solver.search.core.SearchIncumbent;
import retile.solver.search.core.SearchMethod;
import retile.solver.search.core.SearchModel;

/** Fits and optimises instances whose shapes have few enough placements to list. */
public final class FootprintPacker {
  private final SearchModel model;
  private final BitSet examined = new BitSet();
  private final @Nullable Footprints[] footprints;
  private final Map<Long, ItemClass> itemClasses = new HashMap<>();
  private SearchPortfolio portfolio = new SearchPortfolio();

  /** Creates an engine that lists each shape when it is first needed. */
  public FootprintPacker(SearchModel model) {
    this.model = model;
    footprints = new Footprints[model.problem().shapes().size()];
  }

  /** Returns whether an instance's placements can be listed. */
  public boolean covers(int instance) {
    return footprintsOf(instance) != null;
  }

  /** Returns whether the placements of all these instances can be listed. */
  public boolean covers(BitSet instances) {
    for (int each = instances.nextSetBit(0); each >= 0; each = instances.nextSetBit(each + 1)) {
      if (!covers(each)) {
        return false;
      }
    }
    return true;
  }

  /** Returns a plan that runs exactly these covered instances, if there is one. */
  public Optional<int[][]> fit(BitSet instances) {
    PackingProblem problem = problem(instances, false);
    return portfolio.solve(problem).map(solution -> plan(instances, problem, solution));
  }

  /** Returns an instance's first placement clear of some resources; none if it is not covered. */
  public int[] firstFit(int instance, BitSet taken) {
    if (!covers(instance)) {
      return SearchModel.NONE;
    }
    ItemClass itemClass = itemClassOf(instance);
    model.stepCounter().add(4L * itemClass.resources.length);
    for (int footprint = 0; footprint < itemClass.resources.length; footprint++) {
      boolean clear = true;
      for (int resource : itemClass.resources[footprint]) {
        clear = clear && !taken.get(resource);
      }
      if (clear) {
        return itemClass.footprints.smallest(footprint);
      }
    }
    return SearchModel.NONE;
  }

  /** Optimises criteria 2 to 4 for the running instances, which must all be covered. */
  public void optimise(SearchIncumbent best) {
    BitSet running = best.running();
    PackingProblem problem = problem(running, true);
    BestPacking bestPacking = new BestPacking(problem, running, best);
    // Which method admits best says little about which finds the fewest moves.
    portfolio = new SearchPortfolio();
    new MoveMinimiser(problem, bestPacking, portfolio).minimise();
    TieBreaker tieBreaker = new TieBreaker(problem, bestPacking, portfolio);
    tieBreaker.minimiseDistance();
    tieBreaker.minimiseTiles();
  }

  private PackingProblem problem(BitSet instances, boolean countMoves) {
    PackingItem[] items = new PackingItem[instances.cardinality()];
    int instance = -1;
    for (int item = 0; item < items.length; item++) {
      instance = instances.nextSetBit(instance + 1);
      int[] previous = countMoves ? model.previous(instance) : SearchModel.NONE;
      items[item] = new PackingItem(model, itemClassOf(instance), previous);
      model.stepCounter().add(64);
    }
    return new PackingProblem(model, items, itemClasses.size(), countMoves);
  }

  private int[][] plan(BitSet instances, PackingProblem problem, int[] solution) {
    int[][] plan = new int[model.instanceCount()][];
    int item = 0;
    for (int instance = 0; instance < plan.length; instance++) {
      plan[instance] = SearchModel.NONE;
      if (instances.get(instance)) {
        plan[instance] = problem.items[item].itemClass.footprints.smallest(solution[item]);
        item++;
      }
    }
    return plan;
  }

  private ItemClass itemClassOf(int instance) {
    IndexedInstance member = model.instance(instance);
    long kind = (member.spreadGroup() + 1L) * footprints.length + member.shape().index();
    long key = 2 * kind + (member.isAllocator() ? 1 : 0);
    ItemClass itemClass = itemClasses.get(key);
    if (itemClass == null) {
      itemClass =
          new ItemClass(
              itemClasses.size(), model, instance, Objects.requireNonNull(footprintsOf(instance)));
      itemClasses.put(key, itemClass);
    }
    return itemClass;
  }

  private @Nullable Footprints footprintsOf(int instance) {
    Shape shape = model.shape(instance);
    boolean lists = model.uses(SearchMethod.EVICTION) || model.uses(SearchMethod.RELAXATION);
    if (lists && !examined.get(shape.index())) {
      examined.set(shape.index());
      footprints[shape.index()] = FootprintEnumerator.list(model, shape).orElse(null);
    }
    return footprints[shape.index()];
  }
}
