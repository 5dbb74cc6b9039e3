package retile.render.text;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import retile.api.model.Application;
import retile.api.model.Grid;
import retile.api.model.Instance;
import retile.api.model.Link;
import retile.api.model.Plan;
import retile.api.model.Platform;
import retile.api.model.Problem;
import retile.file.Text;
import retile.render.tile.PlacedNode;
import retile.render.tile.TileContents;
import retile.render.tile.TileLinks;

/**
 * Draws a plan in ASCII. With one node a tile: boxes on a small mesh or torus, codes on a large
 * one, else a table. Shared tiles, and tiles on a switch, are boxes if they fit, else a list.
 */
public final class Drawing {
  private static final int WIDEST_LINE = 120;
  private static final int MOST_BOXED_ROWS = 8;
  private static final int MOST_DRAWN_COLUMNS = 64;

  /** The columns that a box's sides and the link after it take. */
  private static final int AROUND_TEXT = TextBox.SIDES + 3;

  /** What one tile shows: in words, and as a short code. */
  private record Cell(String tile, String node, String label, String code) {
    TextBox box() {
      return new TextBox("", List.of(heading(), label), List.of());
    }

    String heading() {
      return node.isEmpty() ? tile : tile + " (" + node + ")";
    }
  }

  private final Problem problem;
  private final Platform platform;
  private final List<TileContents> contents;
  private final List<Cell> cells = new ArrayList<>();
  private final Set<String> legend = new LinkedHashSet<>();
  private final StringBuilder out = new StringBuilder();

  private Drawing(Problem problem, Plan plan, Set<String> region) {
    this.problem = problem;
    platform = problem.platform();
    contents = TileContents.of(platform, problem.applications(), plan);
    contents.stream()
        .flatMap(it -> it.nodes().stream())
        .sorted(Comparator.comparingInt(PlacedNode::rank))
        .forEach(
            node ->
                legend.add(
                    Text.letters(node.rank())
                        + " "
                        + Text.printable(node.instance().application().name())));
    for (TileContents held : contents) {
      String tile = held.tile();
      if (problem.faults().tiles().contains(tile)) {
        cells.add(unused(tile, "faulty", "#"));
      } else if (!held.nodes().isEmpty()) {
        cells.add(holding(tile, held.nodes().get(0)));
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
    if (problem.platform().isShared() || TileLinks.areSwitched(problem.platform())) {
      drawing.machines();
    } else if (grid.isPresent() && grid.get().columns() <= MOST_DRAWN_COLUMNS) {
      drawing.grid(grid.get());
    } else {
      drawing.table();
    }
    return drawing.out.toString();
  }

  private static Cell holding(String tile, PlacedNode placed) {
    Instance instance = placed.instance();
    Application application = instance.application();
    String code = Text.letters(placed.rank()) + placed.replicaSuffix();
    String node = application.nodes().size() > 1 ? Text.printable(placed.node()) : "";
    return new Cell(tile, node, Text.printable(instance.name()), code);
  }

  private Cell unused(String tile, String state, String code) {
    legend.add(code + " " + state);
    return new Cell(tile, "", "<" + state + ">", code);
  }

  private void machines() {
    List<MachineText> machines = new ArrayList<>();
    for (int position = 0; position < cells.size(); position++) {
      TileContents held = contents.get(position);
      String label = cells.get(position).label();
      boolean inUse = !held.nodes().isEmpty() && !problem.faults().tiles().contains(held.tile());
      machines.add(new MachineText(held, inUse ? "" : label, TileLinks.of(problem, position)));
    }
    MachineBoxes boxes = new MachineBoxes(platform, machines);
    Supplier<List<String>> list = () -> new MachineList(platform, machines, WIDEST_LINE).lines();
    if (platform.grid().isEmpty()) {
      boxes.inRows(WIDEST_LINE).orElseGet(list).forEach(this::line);
      return;
    }
    Grid grid = platform.grid().get();
    OptionalInt width = boxes.width(WIDEST_LINE / grid.columns() - AROUND_TEXT);
    if (grid.rows() <= MOST_BOXED_ROWS && width.isPresent()) {
      boxes(grid, boxes.boxes(width.getAsInt()), width.getAsInt());
      explainLinks();
    } else {
      list.get().forEach(this::line);
    }
  }

  private void grid(Grid grid) {
    int width =
        widest(cell -> Math.max(TerminalWidth.of(cell.heading()), TerminalWidth.of(cell.label())));
    if (grid.rows() <= MOST_BOXED_ROWS && grid.columns() * (width + AROUND_TEXT) <= WIDEST_LINE) {
      boxes(grid, cells.stream().map(Cell::box).toList(), width);
    } else {
      codes(grid, widest(cell -> cell.code().length()));
      legend.add(". free");
      explainCodes();
    }
    explainLinks();
  }

  private void explainLinks() {
    if (!problem.faults().links().isEmpty()) {
      line("x marks a cut link");
    }
    if (platform.isTorus()) {
      line("Links that leave the right and bottom edges wrap around.");
    }
  }

  private void boxes(Grid grid, List<TextBox> boxes, int width) {
    for (int row = 0; row < grid.rows(); row++) {
      List<String> joints = new ArrayList<>();
      StringBuilder below = new StringBuilder();
      for (int column = 0; column < grid.columns(); column++) {
        char right = right(grid, row, column);
        joints.add(right == ' ' ? "   " : "-" + right + "-");
        below.append(
            Text.pad(" ".repeat(width / 2 + 2) + down(grid, row, column), width + AROUND_TEXT));
      }
      int first = row * grid.columns();
      TextBox.row(boxes.subList(first, first + grid.columns()), width, joints::get)
          .forEach(this::line);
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
      List<String> linked = TileLinks.of(problem, position).live();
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
