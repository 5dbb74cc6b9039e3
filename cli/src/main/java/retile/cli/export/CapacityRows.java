package retile.cli.export;

import static retile.cli.export.PaperVariables.name;
import static retile.cli.export.PaperVariables.x;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import retile.api.model.Resources;
import retile.cli.export.PaperVariables.Block;

/** The rows of rule 6. Each resource is counted in the largest unit that divides all its needs. */
final class CapacityRows {
  /** GLPK takes a variable for whole within one part in this many. */
  private static final long RESOLUTION = 100_000;

  /** One resource: its number and name, its unit in thousandths, and each node's need in units. */
  private static final class NeedColumn {
    final int number;
    final String resource;
    final long unit;
    final long[] needs;
    final long[] ascending;

    NeedColumn(int number, String resource, long unit, long[] thousandths) {
      this.number = number;
      this.resource = resource;
      this.unit = unit;
      needs = Arrays.stream(thousandths).map(need -> need / unit).toArray();
      ascending = Arrays.stream(needs).sorted().toArray();
    }
  }

  private final PaperVariables layout;
  private final List<NeedColumn> columns = new ArrayList<>();
  private final Map<Resources, Integer> mostNodesByCapacity = new HashMap<>();

  CapacityRows(PaperVariables layout) {
    this.layout = layout;
    List<String> resources = layout.platform.resources();
    for (int number = 0; number < resources.size(); number++) {
      String resource = resources.get(number);
      long[] needs = new long[layout.nodes];
      BigInteger unit = BigInteger.ZERO;
      for (Block block : layout.blocks) {
        int node = block.firstNode();
        for (String local : block.application().nodes()) {
          needs[node] =
              resource.equals(Resources.NODES)
                  ? Resources.ONE
                  : block.application().needsOf(local).thousandths(resource);
          unit = unit.gcd(BigInteger.valueOf(needs[node++]));
        }
      }
      if (unit.signum() > 0) {
        columns.add(new NeedColumn(number, resource, unit.longValueExact(), needs));
      }
    }
  }

  /** Returns a bound on a tile's nodes: as many as fit if they are the smallest. */
  int mostNodes(int tile) {
    return mostNodesByCapacity.computeIfAbsent(capacityOf(tile), unused -> countSmallest(tile));
  }

  private int countSmallest(int tile) {
    int most = layout.nodes;
    for (NeedColumn column : columns) {
      long free = capacity(tile, column);
      int count = 0;
      while (count < most && column.ascending[count] <= free) {
        free -= column.ascending[count++];
      }
      most = count;
    }
    return most;
  }

  List<String> caveats() {
    return columns.stream()
        .filter(column -> column.ascending[layout.nodes - 1] > RESOLUTION)
        .map(
            column ->
                "the needs of "
                    + column.resource
                    + " are finer than one part in "
                    + RESOLUTION
                    + "; a solver's tolerance, as GLPK's, may let it overfill a tile")
        .toList();
  }

  void write(LpWriter lp) {
    lp.comment("The needs on a tile sum to at most its capacity.");
    for (NeedColumn column : columns) {
      for (int tile : layout.region) {
        long capacity = capacity(tile, column);
        if (capacity == Long.MAX_VALUE) {
          continue;
        }
        lp.row(name("capacity", tile, column.number));
        for (int node = 0; node < layout.nodes; node++) {
          if (column.needs[node] > 0) {
            lp.times(BigInteger.valueOf(column.needs[node]), x(tile, node));
          }
        }
        lp.end("<= " + capacity);
      }
    }
  }

  private long capacity(int tile, NeedColumn column) {
    Resources there = capacityOf(tile);
    boolean unlimited =
        column.resource.equals(Resources.NODES) && !there.names().contains(Resources.NODES);
    return unlimited ? Long.MAX_VALUE : there.thousandths(column.resource) / column.unit;
  }

  private Resources capacityOf(int tile) {
    return layout.platform.capacityOf(layout.platform.tiles().get(tile));
  }
}
