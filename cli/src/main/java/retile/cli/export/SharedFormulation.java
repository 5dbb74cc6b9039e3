package retile.cli.export;

import static retile.cli.export.PaperVariables.name;
import static retile.cli.export.PaperVariables.x;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import retile.allocation.index.ProblemIndex;
import retile.api.model.Application;
import retile.api.sharing.SharedProblem;
import retile.cli.export.PaperVariables.Block;

/**
 * The ILP for shared tiles. It has the paper's variables for nodes, instances and moves. Crowding
 * is linear because a tile's nodes fill numbered slots, of which the q-th costs q - 1.
 *
 * <p>A solver's tolerance is relative to the objective, so the objective counts what is lost, not
 * what runs, and each weight is only just above all that the later criteria can cost.
 */
final class SharedFormulation implements LpFormulation {
  private final PaperVariables layout;
  private final ProblemIndex index;
  private final CapacityRows capacities;

  /** For each tile, a bound on its nodes. */
  private final int[] slots;

  private final BigInteger perHop;
  private final BigInteger perMove;

  private final BigInteger total;

  SharedFormulation(PaperVariables layout) {
    this.layout = layout;
    index = new ProblemIndex(layout.problem);
    capacities = new CapacityRows(layout);
    slots = new int[layout.tiles];
    long pairs = 0;
    long farthest = 0;
    for (int tile : layout.region) {
      slots[tile] = capacities.mostNodes(tile);
      pairs += pairsOf(slots[tile]);
      farthest = layout.allocators.isEmpty() ? 0 : Math.max(farthest, index.distance(tile));
    }
    long movable =
        layout.blocks.stream()
            .filter(
                block ->
                    layout.problem.previous().tilesOf(block.instance().name()).size()
                        == block.nodes())
            .mapToLong(Block::nodes)
            .sum();
    perHop = BigInteger.valueOf(Math.min(pairs, pairsOf(layout.nodes)) + 1);
    perMove = perHop.multiply(BigInteger.valueOf(farthest * layout.allocators.size() + 1));
    BigInteger perLowestDrop = perMove.multiply(BigInteger.valueOf(movable + 1));
    total =
        layout.problem.applications().stream()
            .map(SharedFormulation::outcomes)
            .reduce(perLowestDrop, BigInteger::multiply);
  }

  @Override
  public String title() {
    return "the ILP for shared tiles";
  }

  @Override
  public BigInteger totalWeight() {
    return total;
  }

  @Override
  public double terms() {
    double tiles = layout.tiles;
    double terms =
        AddedRows.spreadTerms(layout)
            + tiles * layout.nodes * (12.0 + layout.platform.resources().size());
    for (Block block : layout.blocks) {
      int hops = block.application().maxHops();
      double reach = hops > 1 ? tiles * tiles : 2.0 * hops * layout.platform.links().size();
      terms += (reach + 2 * tiles) * block.application().links().size();
    }
    return terms;
  }

  @Override
  public List<String> caveats() {
    return capacities.caveats();
  }

  @Override
  public List<String> variables() {
    List<String> lines =
        new ArrayList<>(
            List.of(
                "x_i_j: tile i holds node j.  r_k: instance k runs.  d_k: it is dropped.",
                "m_j: node j moves.  s_i_q: tile i has a q-th node.",
                "u_i_k: tile i holds part of instance k.  e_i: it holds an exclusive node."));
    lines.add(
        "A move costs "
            + perMove
            + ", a hop of distance "
            + perHop
            + ", and a pair on one tile 1.");
    List<String> resources = layout.platform.resources();
    for (int resource = 0; resource < resources.size(); resource++) {
      lines.add("resource " + (resource + 1) + ": " + resources.get(resource));
    }
    return lines;
  }

  @Override
  public void write(LpWriter lp) {
    objective(lp);
    lp.line("Subject To");
    drops(lp);
    PaperRows paperRows = new PaperRows(layout, lp);
    paperRows.writeForSharedTiles();
    lp.comment("A tile's nodes fill its slots.");
    for (int tile : layout.region) {
      paperRows.allNodesOn(tile, "slots");
      for (int slot = 0; slot < slots[tile]; slot++) {
        lp.minus(name("s", tile, slot));
      }
      lp.end("= 0");
    }
    capacities.write(lp);
    exclusive(lp);
    apart(lp);
    lp.comment("Barred tiles, hops and zones.");
    new AddedRows(layout, lp).write(index);
    // The other variables need no domain: none can gain from a fraction.
    lp.line("Binary");
    layout.eachPlacementVariable(lp::word);
    layout.blocks.forEach(block -> lp.word(name("d", block.rank())));
    for (int tile : layout.region) {
      for (int slot = 0; slot < slots[tile]; slot++) {
        lp.word(name("s", tile, slot));
      }
    }
    lp.end("");
  }

  private void objective(LpWriter lp) {
    lp.line("Minimize");
    lp.row("cost");
    BigInteger perDrop = total;
    for (Block block : layout.blocks) {
      if (block.instance().replica() == 1) {
        perDrop = perDrop.divide(outcomes(block.application()));
      }
      lp.times(perDrop, name("d", block.rank()));
    }
    for (int node = 0; node < layout.nodes; node++) {
      lp.times(perMove, name("m", node));
    }
    for (int tile : layout.region) {
      for (Block block : layout.allocators) {
        lp.times(
            perHop.multiply(BigInteger.valueOf(index.distance(tile))), x(tile, block.firstNode()));
      }
      for (int slot = 1; slot < slots[tile]; slot++) {
        lp.times(BigInteger.valueOf(slot), name("s", tile, slot));
      }
    }
    lp.end("");
  }

  /** Replicas are alike, so the best plan runs the first ones, and they can have one weight. */
  private void drops(LpWriter lp) {
    lp.comment("An instance runs or is dropped. A replica runs only if the one before it does.");
    for (Block block : layout.blocks) {
      lp.row(name("drop", block.rank()))
          .plus(block.runs())
          .plus(name("d", block.rank()))
          .end("= 1");
      if (block.instance().replica() > 1) {
        lp.row(name("order", block.rank()))
            .plus(block.runs())
            .minus(name("r", block.rank() - 1))
            .end("<= 0");
      }
    }
  }

  private void exclusive(LpWriter lp) {
    List<Block> alone =
        layout.blocks.stream().filter(block -> block.application().isExclusive()).toList();
    if (alone.isEmpty()) {
      return;
    }
    lp.comment("An exclusive node has its tile to itself.");
    for (int tile : layout.region) {
      String taken = name("e", tile);
      lp.row(name("exclusive", tile));
      alone.forEach(block -> block.numbers().forEach(node -> lp.plus(x(tile, node))));
      lp.minus(taken).end("= 0");
      lp.row(name("single", tile)).plus(taken).end("<= 1");
      for (Block block : layout.blocks) {
        if (!block.application().isExclusive()) {
          block
              .numbers()
              .forEach(
                  node ->
                      lp.row(name("alone", tile, node))
                          .plus(x(tile, node))
                          .plus(taken)
                          .end("<= 1"));
        }
      }
    }
  }

  private void apart(LpWriter lp) {
    lp.comment("A tile holds at most one replica of an application, and one allocator.");
    Map<Integer, List<Block>> groups = new TreeMap<>();
    layout.blocks.forEach(
        block ->
            groups
                .computeIfAbsent(index.apartGroup(block.rank()), unused -> new ArrayList<>())
                .add(block));
    groups.remove(SharedProblem.NOT_APART);
    for (List<Block> group : groups.values()) {
      for (int tile : layout.region) {
        for (Block block : group) {
          block
              .numbers()
              .forEach(
                  node ->
                      lp.row(name("uses", tile, node))
                          .plus(x(tile, node))
                          .minus(name("u", tile, block.rank()))
                          .end("<= 0"));
        }
        lp.row(name("apart", tile, group.get(0).rank()));
        group.forEach(block -> lp.plus(name("u", tile, block.rank())));
        lp.end("<= 1");
      }
    }
  }

  /** Returns how many numbers of replicas can be dropped, counting none. */
  private static BigInteger outcomes(Application application) {
    return BigInteger.valueOf(application.replicas() + 1L);
  }

  private static long pairsOf(long nodes) {
    return nodes * (nodes - 1) / 2;
  }
}
