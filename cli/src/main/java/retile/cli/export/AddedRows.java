package retile.cli.export;

import static retile.cli.export.PaperVariables.name;
import static retile.cli.export.PaperVariables.x;
import static retile.cli.export.PaperVariables.y;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import retile.allocation.index.ProblemIndex;
import retile.api.model.Application;
import retile.api.model.Link;
import retile.api.model.Problem;
import retile.api.solver.IndexedInstance;
import retile.api.solver.Shape;
import retile.cli.export.PaperVariables.Block;

/** Rows for the rules that the paper lacks. They use only the paper's variables. */
final class AddedRows {
  private final PaperVariables layout;
  private final LpWriter lp;

  AddedRows(PaperVariables layout, LpWriter lp) {
    this.layout = layout;
    this.lp = lp;
  }

  /** Returns the keys of the system file that need added rows. */
  static Set<String> keysUsed(Problem problem) {
    Set<String> keys = new LinkedHashSet<>();
    if (!problem.cordoned().isEmpty()) {
      keys.add("cordoned");
    }
    for (Application application : problem.applications()) {
      application.only().ifPresent(only -> keys.add("only"));
      if (!application.nodeTypes().isEmpty()) {
        keys.add("node-types");
      }
      if (!application.linkTypes().isEmpty()) {
        keys.add("link-types");
      }
      if (application.maxHops() > 1 && !application.links().isEmpty()) {
        keys.add("max-hops");
      }
      if (application.isSpread() && application.replicas() > 1) {
        keys.add("spread");
      }
    }
    return keys;
  }

  /** Estimates the size of the rows for zones. */
  static double spreadTerms(PaperVariables layout) {
    double zoned = layout.platform.zones().values().stream().mapToInt(Set::size).sum();
    return layout.blocks.stream()
        .filter(block -> block.application().isSpread())
        .mapToDouble(
            block -> 2 * zoned * block.nodes() * block.nodes() * (block.instance().replica() - 1))
        .sum();
  }

  void write() {
    if (keysUsed(layout.problem).isEmpty()) {
      return;
    }
    lp.comment("The remaining rows are not in the paper.");
    write(new ProblemIndex(layout.problem));
  }

  /** Writes the rows, whether or not a key asks for them. */
  void write(ProblemIndex index) {
    layout.blocks.forEach(this::barredTiles);
    layout.direct().forEach(this::barredPaths);
    List<IndexedInstance> indexed = index.instances();
    for (Block block : layout.blocks) {
      if (!layout.isDirect(block)) {
        hops(block, indexed.get(block.rank()).shape());
      }
      for (int earlier = 1;
          block.application().isSpread() && earlier < block.instance().replica();
          earlier++) {
        spread(block, layout.blocks.get(block.rank() - earlier));
      }
    }
  }

  private void barredTiles(Block block) {
    for (int local = 0; local < block.nodes(); local++) {
      lp.row(name("barred", block.firstNode() + local));
      for (int tile : layout.region) {
        if (!permits(block.application(), local, layout.platform.tiles().get(tile))) {
          lp.plus(x(tile, block.firstNode() + local));
        }
      }
      lp.end("= 0");
    }
  }

  private boolean permits(Application application, int node, String tile) {
    return !layout.problem.cordoned().contains(tile)
        && application.only().map(only -> only.contains(tile)).orElse(true)
        && hasTypes(
            application.nodes().get(node),
            application.nodeTypes(),
            tile,
            layout.platform.tileTypes());
  }

  private void barredPaths(Block block) {
    Application application = block.application();
    int link = block.firstLink();
    for (Link ends : application.links()) {
      lp.row(name("typed", link));
      for (int path = 0; path < layout.paths.size(); path++) {
        if (!hasTypes(
            ends, application.linkTypes(), layout.paths.get(path), layout.platform.linkTypes())) {
          lp.plus(y(path, link));
        }
      }
      lp.end("= 0");
      link++;
    }
  }

  private static <T> boolean hasTypes(
      T guest, Map<String, Set<T>> needs, T host, Map<String, Set<T>> offers) {
    return needs.entrySet().stream()
        .filter(type -> type.getValue().contains(guest))
        .allMatch(type -> offers.getOrDefault(type.getKey(), Set.of()).contains(host));
  }

  /** If one end of a link is on a tile, the other is on one within reach of it. */
  private void hops(Block block, Shape shape) {
    int number = 0;
    for (Shape.Edge edge : shape.edges()) {
      for (int tile : layout.region) {
        lp.row(name("hops", block.rank(), number, tile))
            .plus(x(tile, block.firstNode() + edge.a()));
        for (int near : edge.reach().from(tile)) {
          lp.minus(x(near, block.firstNode() + edge.b()));
        }
        if (layout.platform.isShared()) {
          lp.minus(x(tile, block.firstNode() + edge.b()));
        }
        lp.end("<= 0");
      }
      number++;
    }
  }

  /** In each zone, a node of one replica excludes each node of the other. */
  private void spread(Block one, Block other) {
    int zone = 0;
    for (Set<String> members : layout.platform.zones().values()) {
      for (int a = one.firstNode(); a < one.firstNode() + one.nodes(); a++) {
        for (int b = other.firstNode(); b < other.firstNode() + other.nodes(); b++) {
          lp.row(name("spread", zone, a, b));
          for (String member : members) {
            int tile = layout.platform.position(member);
            lp.plus(x(tile, a)).plus(x(tile, b));
          }
          lp.end("<= 1");
        }
      }
      zone++;
    }
  }
}
