package retile.render.text;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import retile.api.model.Platform;
import retile.file.Text;
import retile.render.tile.ResourceUse;
import retile.render.tile.TileLinks;

/** Lists tiles one under another, with their resources and nodes, where boxes would not fit. */
final class MachineList {
  private static final int LONGEST_NAME = 24;
  private static final int LEAST_FOR_NODES = 36;
  private static final int BAR = 10;
  private static final String GAP = "  ";

  private final Platform platform;
  private final List<MachineText> machines;
  private final boolean switched;
  private final int widestLine;
  private final int nameWidth;

  /** The resources that have a column: all, or none if they would leave no room for the nodes. */
  private final List<ResourceColumn> columns;

  private record ResourceColumn(String resource, int width) {
    String cell(MachineText machine) {
      return machine.resources().stream()
          .filter(use -> use.name().equals(resource))
          .findFirst()
          .map(
              use ->
                  TextBar.of(use, BAR)
                      + " ".repeat(width - BAR - use.amounts().length())
                      + use.amounts())
          .orElse("");
    }
  }

  MachineList(Platform platform, List<MachineText> machines, int widestLine) {
    this.platform = platform;
    this.machines = machines;
    this.widestLine = widestLine;
    switched = TileLinks.areSwitched(platform);
    nameWidth =
        Math.min(
            LONGEST_NAME,
            TerminalWidth.widest(
                Stream.concat(Stream.of("tile"), machines.stream().map(MachineText::name))));
    List<ResourceColumn> all = platform.resources().stream().flatMap(this::column).toList();
    int taken = nameWidth + all.stream().mapToInt(it -> it.width() + GAP.length()).sum();
    columns = taken + LEAST_FOR_NODES <= widestLine ? all : List.of();
  }

  private Stream<ResourceColumn> column(String resource) {
    int amounts =
        TerminalWidth.widest(
            machines.stream()
                .flatMap(it -> it.resources().stream())
                .filter(use -> use.name().equals(resource))
                .map(ResourceUse::amounts));
    return amounts == 0
        ? Stream.empty()
        : Stream.of(new ResourceColumn(resource, BAR + 1 + amounts));
  }

  List<String> lines() {
    List<String> lines = new ArrayList<>();
    if (switched) {
      lines.add("switch");
    }
    platform
        .grid()
        .ifPresent(
            grid ->
                lines.add(
                    grid.rows()
                        + "x"
                        + grid.columns()
                        + (platform.isTorus() ? " torus" : " mesh")
                        + ", row by row"));
    String indent = start("|", "", column -> "");
    int room = widestLine - indent.length();
    lines.add(start("|", "tile", column -> Text.printable(column.resource())) + "holds");
    for (MachineText machine : machines) {
      List<String> texts = new ArrayList<>(TerminalWidth.wrap(machine.holds(), room));
      if (texts.isEmpty()) {
        texts.add(".");
      }
      if (columns.isEmpty()) {
        texts.addAll(TerminalWidth.wrap(machine.resourceTexts(), room));
      }
      // The links of a mesh or torus go without saying.
      if (!switched && platform.grid().isEmpty()) {
        machine.liveLinks(room).forEach(texts::add);
      }
      machine.cutLinks(room).forEach(texts::add);
      lines.add(
          start("+" + machine.cable('-'), machine.name(), column -> column.cell(machine))
              + texts.get(0));
      texts.stream().skip(1).forEach(text -> lines.add(indent + text));
    }
    return lines;
  }

  /** Returns the part of a line before the nodes. */
  private String start(String cable, String name, Function<ResourceColumn, String> cell) {
    StringBuilder line = new StringBuilder(switched ? Text.pad(cable, 3) : "");
    line.append(TerminalWidth.fit(name, nameWidth)).append(GAP);
    columns.forEach(it -> line.append(TerminalWidth.fit(cell.apply(it), it.width())).append(GAP));
    return line.toString();
  }
}
