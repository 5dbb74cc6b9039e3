package retile.render.text;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.ToIntFunction;
import retile.api.model.Application;
import retile.api.model.Grid;
import retile.api.model.Instance;
import retile.api.model.Link;
import retile.api.model.Plan;
import retile.api.model.Platform;
import retile.api.model.Problem;
import retile.file.Text;

/** Draws a plan in ASCII: boxes on a small mesh or torus, codes on a large one, else a table. */
public final class Drawing {
  private static final int WIDEST_LINE = 120;
  private static final int MOST_BOXED_ROWS = 8;
  private static final int MOST_DRAWN_COLUMNS = 64;

  /** What one tile shows: in words, and as a short code. */
  private record Cell(String tile, String node, String label, String code) {
    String heading() {
      return node.isEmpty() ? tile : tile + " (" + node + ")";
    }
  }

  private final Problem problem;
  private final Platform platform;
  private final List<Cell> cells = new ArrayList<>();
  private final Set<String> legend = new LinkedHashSet<>();
  private final StringBuilder out = new StringBuilder();

  private Drawing(Problem problem, Plan plan, Set<String> region) {
    this.problem = problem;
    platform = problem.platform();
    Map<String, Cell> placed = new HashMap<>();
    for (int rank = 0; rank < problem.applications().size(); rank++) {
      Application application = problem.applications().get(rank);
      List<String> nodes = application.nodes();
      for (Instance instance : application.instances()) {
        List<String> tiles = plan.tilesOf(instance.name());
        String code = Text.letters(rank) + (application.replicas() > 1 ? instance.replica() : "");
        for (int node = 0; node < Math.min(tiles.size(), nodes.size()); node++) {
          String shown = nodes.size() > 1 ? Text.printable(nodes.get(node)) : "";
          String tile = tiles.get(node);
          placed.put(tile, new Cell(tile, shown, Text.printable(instance.name()), code));
          legend.add(Text.letters(rank) + " " + Text.printable(application.name()));
        }
      }
    }
    for (String tile : platform.tiles()) {
      if (problem.faults().tiles().contains(tile)) {
        cells.add(unused(tile, "faulty", "#"));
      } else if (placed.containsKey(tile)) {
        cells.add(placed.get(tile));
      } else if (!region.contains(tile)) {
        cells.add(unused(tile, "isolated", "?"));
      } else if (problem.cordoned().contains(tile)) {
        cells.add(unused(tile, "cordoned", "="));
      } else {
        cells.add(new Cell(tile, "", "", "."));
      }
    }
  }

  /** Returns the lines of a drawing, each with its end. {@code region} holds the tiles in use. */
  public static String of(Problem problem, Plan plan, Set<String> region) {
    Drawing drawing = new Drawing(problem, plan, region);
    Optional<Grid> grid = problem.platform().grid();
    if (grid.isPresent() && grid.get().columns() <= MOST_DRAWN_COLUMNS) {
      drawing.grid(grid.get());
    } else {
      drawing.table();
    }
    return drawing.out.toString();
  }

  private Cell unused(String tile, String state, String code) {
    legend.add(code + " " + state);
    return new Cell(tile, "", "<" + state + ">", code);
  }

  private void grid(Grid grid) {
    int width = widest(cell -> Math.max(cell.heading().length(), cell.label().length()));
    if (grid.rows() <= MOST_BOXED_ROWS && grid.columns() * (width + 7) <= WIDEST_LINE) {
      boxes(grid, width);
    } else {
      codes(grid, widest(cell -> cell.code().length()));
      legend.add(". free");
      explainCodes();
    }
    if (!problem.faults().links().isEmpty()) {
      line("x marks a cut link");
    }
    if (platform.isTorus()) {
      line("Links that leave the right and bottom edges wrap around.");
    }
  }

  private void boxes(Grid grid, int width) {
    String edge = "+" + "-".repeat(width + 2) + "+   ";
    for (int row = 0; row < grid.rows(); row++) {
      StringBuilder headings = new StringBuilder();
      StringBuilder labels = new StringBuilder();
      StringBuilder below = new StringBuilder();
      for (int column = 0; column < grid.columns(); column++) {
        Cell cell = cells.get(row * grid.columns() + column);
        char right = right(grid, row, column);
        headings.append("| ").append(Text.pad(cell.heading(), width)).append(" |");
        headings.append(right == ' ' ? "   " : "-" + right + "-");
        labels.append("| ").append(Text.pad(cell.label(), width)).append(" |   ");
        below.append(Text.pad(" ".repeat(width / 2 + 2) + down(grid, row, column), edge.length()));
      }
      line(edge.repeat(grid.columns()));
      line(headings);
      line(labels);
      line(edge.repeat(grid.columns()));
      linksBelow(below, row == grid.rows() - 1);
    }
  }

  private void codes(Grid grid, int width) {
    int margin = Integer.toString(grid.size()).length() + 2;
    for (int row = 0; row < grid.rows(); row++) {
      int first = row * grid.columns();
      StringBuilder codes = new StringBuilder(Text.pad(cells.get(first).tile() + ":", margin));
      StringBuilder below = new StringBuilder(" ".repeat(margin));
      for (int column = 0; column < grid.columns(); column++) {
        codes.append(Text.pad(cells.get(first + column).code(), width));
        codes.append(right(grid, row, column) == 'x' ? 'x' : ' ');
        below.append(Text.pad(down(grid, row, column) == 'x' ? "x" : "", width + 1));
      }
      line(codes);
      linksBelow(below, true);
    }
  }

  private void explainCodes() {
    StringBuilder entries = new StringBuilder();
    for (String entry : legend) {
      if (!entries.isEmpty() && entries.length() + entry.length() > WIDEST_LINE) {
        line(entries);
        entries.setLength(0);
      }
      entries.append(entry).append("   ");
    }
    line(entries);
  }

  private void linksBelow(StringBuilder links, boolean skipIfBlank) {
    if (!skipIfBlank || !links.toString().isBlank()) {
      line(links);
    }
  }

  private char right(Grid grid, int row, int column) {
    boolean linked = column + 1 < grid.columns() || (platform.isTorus() && grid.columns() > 2);
    int first = row * grid.columns();
    return linked ? link(first + column, first + (column + 1) % grid.columns(), '-') : ' ';
  }

  private char down(Grid grid, int row, int column) {
    boolean linked = row + 1 < grid.rows() || (platform.isTorus() && grid.rows() > 2);
    int from = row * grid.columns() + column;
    return linked ? link(from, (from + grid.columns()) % grid.size(), '|') : ' ';
  }

  /** Returns {@code live}, an x for a cut link, or a space for a link to a faulty tile. */
  private char link(int from, int to, char live) {
    Link link = new Link(cells.get(from).tile(), cells.get(to).tile());
    if (problem.faults().links().contains(link)) {
      return 'x';
    }
    Set<String> faulty = problem.faults().tiles();
    return faulty.contains(link.a()) || faulty.contains(link.b()) ? ' ' : live;
  }

  private void table() {
    List<List<String>> rows = new ArrayList<>(List.of(List.of("tile", "holds", "live links to")));
    for (int position = 0; position < cells.size(); position++) {
      Cell cell = cells.get(position);
      List<String> linked = new ArrayList<>();
      for (int other : platform.neighbours(position)) {
        if (link(position, other, '-') == '-') {
          linked.add(cells.get(other).tile());
        }
      }
      String holds = cell.label() + (cell.node().isEmpty() ? "" : " (" + cell.node() + ")");
      rows.add(List.of(cell.tile(), holds.isEmpty() ? "." : holds, Text.list(linked)));
    }
    out.append(Text.table("", rows));
  }

  private int widest(ToIntFunction<Cell> length) {
    return cells.stream().mapToInt(length).max().orElse(1);
  }

  private void line(CharSequence text) {
    out.append(text.toString().stripTrailing()).append('\n');
  }
}
