package retile.cli.export;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import retile.api.model.Application;
import retile.api.model.Instance;
import retile.api.model.Link;
import retile.api.model.Platform;
import retile.api.model.Problem;

/**
 * The paper's numbering, in which each instance is an application, and its variables' names. Java
 * counts from 0, and the names from 1.
 */
final class PaperVariables {
  /**
   * An instance's share of the global numbering.
   *
   * @param rank its place in priority order
   * @param instance the instance
   * @param firstNode the global number of its first node
   * @param firstLink the global number of its first link
   */
  record Block(int rank, Instance instance, int firstNode, int firstLink) {
    Application application() {
      return instance.application();
    }

    int nodes() {
      return application().nodes().size();
    }

    /** Returns the global numbers of its nodes. */
    IntStream numbers() {
      return IntStream.range(firstNode, firstNode + nodes());
    }

    int node(String name) {
      return firstNode + application().nodes().indexOf(name);
    }

    String runs() {
      return PaperVariables.name("r", rank);
    }
  }

  final Problem problem;
  final Platform platform;
  final int tiles;
  final List<Link> paths;
  final List<Block> blocks = new ArrayList<>();
  final List<Block> allocators;
  final int nodes;

  /** The positions of the region's tiles. */
  final int[] region;

  /** The numbers of the live links inside the region. */
  final BitSet livePaths = new BitSet();

  /** For each tile, the numbers of the links that touch it. */
  final List<List<Integer>> pathsAt = new ArrayList<>();

  PaperVariables(Problem problem, Set<String> inRegion) {
    this.problem = problem;
    platform = problem.platform();
    tiles = platform.tiles().size();
    // Links of nodes take no physical link of their own on shared tiles.
    paths = platform.isShared() ? List.of() : platform.links();
    int node = 0;
    int link = 0;
    for (Instance instance : problem.instances()) {
      blocks.add(new Block(blocks.size(), instance, node, link));
      node += instance.application().nodes().size();
      link += instance.application().links().size();
    }
    nodes = node;
    allocators = blocks.stream().filter(block -> block.application().isAllocator()).toList();
    region = inRegion.stream().mapToInt(platform::position).toArray();
    platform.tiles().forEach(tile -> pathsAt.add(new ArrayList<>()));
    for (int path = 0; path < paths.size(); path++) {
      Link ends = paths.get(path);
      pathsAt.get(platform.position(ends.a())).add(path);
      pathsAt.get(platform.position(ends.b())).add(path);
      boolean inside = inRegion.contains(ends.a()) && inRegion.contains(ends.b());
      livePaths.set(path, inside && !problem.faults().links().contains(ends));
    }
  }

  /** Returns the instances whose links take physical links, as all do in the paper. */
  List<Block> direct() {
    return blocks.stream().filter(this::isDirect).toList();
  }

  boolean isDirect(Block block) {
    return !platform.isShared() && block.application().maxHops() == 1;
  }

  /** Passes the names of r, m and x, which every model has. */
  void eachPlacementVariable(Consumer<String> variable) {
    blocks.forEach(block -> variable.accept(block.runs()));
    for (int node = 0; node < nodes; node++) {
      variable.accept(name("m", node));
      for (int tile = 0; tile < tiles; tile++) {
        variable.accept(x(tile, node));
      }
    }
  }

  static String x(int tile, int node) {
    return name("x", tile, node);
  }

  static String y(int path, int link) {
    return name("y", path, link);
  }

  static String name(String stem, int... indices) {
    StringBuilder name = new StringBuilder(stem);
    for (int index : indices) {
      name.append('_').append(index + 1);
    }
    return name.toString();
  }
}
