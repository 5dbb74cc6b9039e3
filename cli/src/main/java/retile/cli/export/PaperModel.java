package retile.cli.export;

import java.io.Writer;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import retile.allocation.PlanAllocation;
import retile.api.model.Link;
import retile.api.model.Problem;
import retile.cli.export.PaperVariables.Block;

/**
 * The paper's ILP for one problem, in the CPLEX LP format that {@code glpsol --lp} reads. For
 * shared tiles, which the paper lacks, it is a {@link SharedFormulation}.
 */
public final class PaperModel {
  private static final int EXACT_BITS = 53;

  /** GLPK's branch and bound takes objective values as equal within one part in this many. */
  private static final BigInteger RESOLUTION = BigInteger.TEN.pow(7);

  /** A number of this many bits has about the 255 characters that an LP token may have. */
  private static final int WRITABLE_BITS = 840;

  private static final long MOST_TERMS = 100_000_000;

  private final PaperVariables layout;
  private final LpFormulation formulation;

  /** Numbers a problem as the paper does. */
  public PaperModel(Problem problem) {
    layout = new PaperVariables(problem, new PlanAllocation().region(problem));
    formulation =
        problem.platform().isShared()
            ? new SharedFormulation(layout)
            : new PaperFormulation(layout);
  }

  /** Returns why the model cannot be written, if it cannot. */
  public Optional<String> obstacle() {
    if (formulation.totalWeight().bitLength() > WRITABLE_BITS) {
      return Optional.of(
          "the weights grow with each of the "
              + layout.blocks.size()
              + " instances; they outrun floating point and the 255 digits of an LP number");
    }
    return formulation.terms() > MOST_TERMS
        ? Optional.of("the model would have more than the limit of " + MOST_TERMS + " terms")
        : Optional.empty();
  }

  /** Returns what a user must know before trusting a solver's answer to this model. */
  public List<String> caveats() {
    List<String> caveats = new ArrayList<>();
    BigInteger total = formulation.totalWeight();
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
    caveats.addAll(formulation.caveats());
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
      formulation.write(lp);
    }
    lp.line("End");
    lp.flush();
  }

  private void legend(LpWriter lp) {
    lp.comment("Retile LP export, format 1: " + formulation.title() + ".");
    caveats().forEach(caveat -> lp.comment("Warning: " + caveat));
    formulation.variables().forEach(lp::comment);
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
}
