package retile.cli.export;

import static retile.cli.export.PaperVariables.name;

import java.io.Writer;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import retile.allocation.PlanAllocation;
import retile.api.model.Application;
import retile.api.model.Link;
import retile.api.model.Problem;
import retile.cli.export.PaperVariables.Block;

/** The paper's ILP for one problem, in the CPLEX LP format that {@code glpsol --lp} reads. */
public final class PaperModel {
  private static final int EXACT_BITS = 53;

  /** GLPK's branch and bound takes objective values as equal within one part in this many. */
  private static final BigInteger RESOLUTION = BigInteger.TEN.pow(7);

  /** A number of this many bits has about the 255 characters that an LP token may have. */
  private static final int WRITABLE_BITS = 840;

  private static final long MOST_TERMS = 100_000_000;

  private final PaperVariables layout;
  private final Weights weights;

  /** Numbers a problem as the paper does. */
  public PaperModel(Problem problem) {
    layout = new PaperVariables(problem, new PlanAllocation().region(problem));
    weights = new Weights(layout);
  }

  /** Returns why the model cannot be written, if it cannot. */
  public Optional<String> obstacle() {
    if (weights.total().bitLength() > WRITABLE_BITS) {
      return Optional.of(
          "the paper's weights double with each of the "
              + layout.blocks.size()
              + " instances; they outrun floating point and the 255 digits of an LP number");
    }
    return terms() > MOST_TERMS
        ? Optional.of(
            "the paper's model would have more than the limit of " + MOST_TERMS + " terms")
        : Optional.empty();
  }

  /** Returns what a user must know before trusting a solver's answer to this model. */
  public List<String> caveats() {
    List<String> caveats = new ArrayList<>();
    BigInteger total = weights.total();
    if (total.bitLength() > EXACT_BITS) {
      caveats.add(
          "the weights outrun floating point: they need "
              + total.bitLength()
              + " bits and a double has 53, so a solver will round them and may miss the best plan");
    } else if (total.compareTo(RESOLUTION) > 0) {
      caveats.add(
          "the weights add up to "
              + total
              + "; a solver with a relative tolerance of 1e-7, as GLPK has, may stop short of the best plan");
    }
    Set<String> added = AddedRows.keysUsed(layout.problem);
    if (!added.isEmpty()) {
      caveats.add(
          "the paper's model has no place for "
              + String.join(", ", added)
              + "; rows that are not in the paper enforce "
              + (added.size() == 1 ? "it" : "them"));
    }
    return caveats;
  }

  /** Writes the model. */
  public void write(Writer out) {
    LpWriter lp = new LpWriter(out);
    legend(lp);
    if (layout.blocks.isEmpty()) {
      // The format has no empty objective and no empty list of rows.
      lp.line("Maximize\n value: 0 nothing\nSubject To\n fixed: nothing = 0\nBinary\n nothing");
    } else {
      objective(lp);
      lp.line("Subject To");
      new PaperRows(layout, lp).write();
      new AddedRows(layout, lp).write();
      domains(lp);
    }
    lp.line("End");
    lp.flush();
  }

  private void legend(LpWriter lp) {
    lp.comment(
        "Retile LP export, format 1: the ILP of Khamvilai, Sutter, Feron, Baufreton and Neumann.");
    caveats().forEach(caveat -> lp.comment("Warning: " + caveat));
    lp.comment("x_i_j: tile i holds node j.  y_p_l: physical link p carries link l.");
    lp.comment("r_k: instance k runs.  m_j: node j moves.");
    lp.comment("c_k_p_i: flow on physical link p from allocator k to tile i.  a_k_p_i: its size.");
    for (int tile = 0; tile < layout.tiles; tile++) {
      lp.comment("tile " + (tile + 1) + ": " + layout.platform.tiles().get(tile));
    }
    for (int path = 0; path < layout.paths.size(); path++) {
      Link ends = layout.paths.get(path);
      lp.comment("physical link " + (path + 1) + ": " + ends.a() + " to " + ends.b());
    }
    for (Block block : layout.blocks) {
      lp.comment("instance " + (block.rank() + 1) + ": " + block.instance().name());
      int node = block.firstNode();
      for (String local : block.application().nodes()) {
        lp.comment("  node " + ++node + ": " + local);
      }
      int link = block.firstLink();
      for (Link ends : block.application().links()) {
        lp.comment("  link " + ++link + ": " + ends.a() + " to " + ends.b());
      }
    }
  }

  private void objective(LpWriter lp) {
    lp.line("Maximize");
    lp.row("value");
    layout.blocks.forEach(block -> lp.times(weights.running(block.rank()), block.runs()));
    for (int node = 0; node < layout.nodes; node++) {
      lp.times(weights.move().negate(), name("m", node));
    }
    eachFlow("a", lp::minus);
    lp.end("");
  }

  private void domains(LpWriter lp) {
    if (!layout.allocators.isEmpty() && layout.region.length > 0) {
      lp.line("Bounds");
      eachFlow("c", flow -> lp.line(" -1 <= " + flow + " <= 1"));
      lp.line("General");
      eachFlow("c", lp::word);
      lp.end("");
    }
    lp.line("Binary");
    layout.blocks.forEach(block -> lp.word(block.runs()));
    for (int node = 0; node < layout.nodes; node++) {
      lp.word(name("m", node));
      for (int tile = 0; tile < layout.tiles; tile++) {
        lp.word(PaperVariables.x(tile, node));
      }
    }
    for (Block block : layout.direct()) {
      for (int link = 0; link < block.application().links().size(); link++) {
        for (int path = 0; path < layout.paths.size(); path++) {
          lp.word(PaperVariables.y(path, block.firstLink() + link));
        }
      }
    }
    eachFlow("a", lp::word);
    lp.end("");
  }

  private void eachFlow(String stem, Consumer<String> variable) {
    int[] paths = layout.livePaths.stream().toArray();
    for (int allocator = 0; allocator < layout.allocators.size(); allocator++) {
      for (int sink : layout.region) {
        for (int path : paths) {
          variable.accept(name(stem, allocator, path, sink));
        }
      }
    }
  }

  /** Estimates the model's size, to refuse one that would fill a disk. */
  private double terms() {
    double tiles = layout.tiles;
    double zoned = layout.platform.zones().values().stream().mapToInt(Set::size).sum();
    double terms =
        7.0 * layout.allocators.size() * layout.region.length * layout.livePaths.cardinality();
    for (Block block : layout.blocks) {
      Application application = block.application();
      double perLink =
          application.maxHops() == 1 ? 4.0 * layout.paths.size() + 2 * tiles : tiles * tiles;
      terms += 2 * tiles * block.nodes() + perLink * application.links().size();
      if (application.isSpread()) {
        terms += 2 * zoned * block.nodes() * block.nodes() * (block.instance().replica() - 1);
      }
    }
    return terms;
  }
}
