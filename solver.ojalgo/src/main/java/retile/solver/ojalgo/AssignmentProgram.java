package retile.solver.ojalgo;

import java.util.Map;
import java.util.Objects;
import retile.allocation.reduce.BinaryConstraint;
import retile.allocation.reduce.CostCriterion;
import retile.allocation.reduce.SeparationRule;
import retile.allocation.reduce.SharedPacking;
import retile.allocation.reduce.StepCounter;
import retile.solver.ojalgo.BinaryProgram.RowType;

/**
 * A packing problem as an integer program, for given tiles of each item and limits on the costs.
 */
final class AssignmentProgram {
  /** A tile gets a cut for the items of which it has room for one, for two, and up to this many. */
  private static final int MAX_SLOTS = 3;

  private final SharedPacking packing;
  private final AssignmentColumns columns;
  private final StepCounter stepCounter;
  private final BinaryProgram program;
  private final int[] costRows;

  AssignmentProgram(
      SharedPacking packing,
      AssignmentColumns columns,
      Map<CostCriterion, Long> limits,
      StepCounter stepCounter) {
    this.packing = packing;
    this.columns = columns;
    this.stepCounter = stepCounter;
    program = new BinaryProgram(columns.count(), stepCounter);
    for (int item = 0; item < packing.items().size(); item++) {
      program.exactly(1, ProgramFormulation.range(columns.first(item), columns.first(item + 1)));
    }
    for (int tile = 0; tile < packing.tileCount(); tile++) {
      for (int resource = 0; resource < packing.resourceCount(); resource++) {
        addCapacity(tile, resource);
      }
    }
    packing.separations().forEach(this::addSeparation);
    packing.links().forEach(this::addLink);
    costRows = new int[limits.size()];
    int next = 0;
    for (Map.Entry<CostCriterion, Long> limit : limits.entrySet()) {
      costRows[next++] =
          limit.getKey() == CostCriterion.CROWDING
              ? new CrowdingLevels(packing, columns, stepCounter).addTo(program, limit.getValue())
              : addCost(limit.getKey(), limit.getValue());
    }
  }

  SharedPacking packing() {
    return packing;
  }

  AssignmentColumns columns() {
    return columns;
  }

  /** Returns the program, which has one covering row for each item, in their order. */
  BinaryProgram program() {
    return program;
  }

  /** Returns the rows that limit the costs. */
  int[] costRows() {
    return costRows;
  }

  /** Large amounts would defeat the simplex, so it gets them rounded down beside the exact row. */
  private void addCapacity(int tile, int resource) {
    long free = columns.free(tile, resource);
    long unit = SharedPacking.coarseUnit(Math.max(0, free));
    RowBuilder exact = new RowBuilder();
    RowBuilder coarse = new RowBuilder();
    for (int column : columns.openOn(tile)) {
      long need = Math.min(columns.need(column, resource), Math.max(0, free) + 1);
      exact.plus(need, column);
      coarse.plus(need / unit, column);
    }
    stepCounter.add(16 + 8L * columns.openOn(tile).length);
    if (exact.largestSum() <= free) {
      return;
    }
    coarse.addIfBinding(program, RowType.PACKING, free / unit);
    if (unit > 1) {
      exact.addTo(program, RowType.IMPLICATION, free);
    }
    for (int slots = 1; slots <= MAX_SLOTS && free > 0; slots++) {
      addSlotCut(tile, resource, slots);
    }
  }

  /**
   * Cuts the free amount into one part more than there are slots. An item takes a slot for each
   * part that it exceeds.
   */
  private void addSlotCut(int tile, int resource, int slots) {
    long free = columns.free(tile, resource);
    RowBuilder cut = new RowBuilder();
    boolean stronger = false;
    for (int column : columns.openOn(tile)) {
      long need = Math.min(columns.need(column, resource), free);
      long taken = need == 0 ? 0 : (need * (slots + 1) - 1) / free;
      cut.plus(taken, column);
      stronger |= taken * free > need * slots;
    }
    if (stronger) {
      cut.addIfBinding(program, RowType.PACKING, slots);
    }
  }

  /**
   * An instance of several items owns a set by a column of its own, which any of them there sets.
   */
  private void addSeparation(SeparationRule rule) {
    for (int[] tiles : rule.tilesOf()) {
      RowBuilder owners = new RowBuilder();
      for (int[] items : rule.instances()) {
        int owner = -1;
        for (int item : items) {
          RowBuilder inside = items.length == 1 ? owners : new RowBuilder();
          for (int tile : tiles) {
            int column = columns.column(item, tile);
            inside.plus(column < 0 ? 0 : 1, column);
          }
          if (items.length > 1 && inside.largestSum() > 0) {
            if (owner < 0) {
              owner = program.addColumn();
              owners.plus(1, owner);
            }
            inside.plus(-1, owner).addTo(program, RowType.LINKING, 0);
          }
          stepCounter.add(8 + 8L * tiles.length);
        }
      }
      owners.addIfBinding(program, RowType.PACKING, 1);
    }
  }

  private void addLink(BinaryConstraint link) {
    for (int tile : columns.tiles(link.from())) {
      RowBuilder row = new RowBuilder().plus(1, columns.column(link.from(), tile));
      int[] supports = Objects.requireNonNull(link.supports()[tile]);
      int count = 0;
      for (int support : supports) {
        int column = columns.column(link.to(), support);
        if (column >= 0) {
          row.plus(-1, column);
          count++;
        }
      }
      stepCounter.add(8 + 8L * supports.length);
      if (count < columns.tiles(link.to()).length) {
        row.addTo(program, RowType.IMPLICATION, 0);
      }
    }
  }

  /**
   * Charges each item for what it costs above its least. Leaving home is charged to a column of its
   * own, so that the row sees the move as soon as the home is ruled out.
   */
  private int addCost(CostCriterion cost, long limit) {
    RowBuilder row = new RowBuilder();
    long spare = limit;
    for (int item = 0; item < packing.items().size(); item++) {
      int[] tiles = columns.tiles(item);
      int home = cost == CostCriterion.MOVES && tiles.length > 1 ? columns.home(item) : -1;
      long least = Long.MAX_VALUE;
      for (int at = 0; at < tiles.length; at++) {
        if (columns.first(item) + at != home) {
          least = Math.min(least, packing.cost(cost, item, tiles[at]));
        }
      }
      for (int at = 0; at < tiles.length; at++) {
        row.plus(
            Math.max(0, packing.cost(cost, item, tiles[at]) - least), columns.first(item) + at);
      }
      if (home >= 0) {
        int moved = program.addColumn();
        long atHome = packing.cost(cost, item, columns.tileOf(home));
        program.complement(new int[] {home, moved});
        row.plus(least - atHome, moved);
        least = atHome;
      }
      spare -= least;
      stepCounter.add(16L * tiles.length * packing.items().get(item).nodes().length);
    }
    if (cost == CostCriterion.MOVES && spare >= 0) {
      EvictionLevels.addTo(program, packing, columns, spare);
    }
    return row.addTo(program, RowType.PACKING, spare);
  }
}
