package retile.cli.export;

import static retile.cli.export.PaperVariables.name;

import java.math.BigInteger;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import retile.api.model.Application;
import retile.cli.export.PaperVariables.Block;

/** The paper's ILP, for a platform whose tiles hold one node each. */
final class PaperFormulation implements LpFormulation {
  private final PaperVariables layout;
  private final Weights weights;

  PaperFormulation(PaperVariables layout) {
    this.layout = layout;
    weights = new Weights(layout);
  }

  @Override
  public String title() {
    return "the ILP of Khamvilai, Sutter, Feron, Baufreton and Neumann";
  }

  @Override
  public BigInteger totalWeight() {
    return weights.total();
  }

  @Override
  public List<String> caveats() {
    Set<String> added = AddedRows.keysUsed(layout.problem);
    return added.isEmpty()
        ? List.of()
        : List.of(
            "the paper's model has no place for "
                + String.join(", ", added)
                + "; rows that are not in the paper enforce "
                + (added.size() == 1 ? "it" : "them"));
  }

  @Override
  public List<String> variables() {
    return List.of(
        "x_i_j: tile i holds node j.  y_p_l: physical link p carries link l.",
        "r_k: instance k runs.  m_j: node j moves.",
        "c_k_p_i: flow on physical link p from allocator k to tile i.  a_k_p_i: its size.");
  }

  @Override
  public void write(LpWriter lp) {
    objective(lp);
    lp.line("Subject To");
    new PaperRows(layout, lp).write();
    new AddedRows(layout, lp).write();
    domains(lp);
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
    layout.eachPlacementVariable(lp::word);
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

  @Override
  public double terms() {
    double tiles = layout.tiles;
    double terms =
        AddedRows.spreadTerms(layout)
            + 7.0
                * layout.allocators.size()
                * layout.region.length
                * layout.livePaths.cardinality();
    for (Block block : layout.blocks) {
      Application application = block.application();
      double perLink =
          application.maxHops() == 1 ? 4.0 * layout.paths.size() + 2 * tiles : tiles * tiles;
      terms += 2 * tiles * block.nodes() + perLink * application.links().size();
    }
    return terms;
  }
}
