package retile.render.text;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Stream;
import retile.api.model.Platform;
import retile.file.Text;
import retile.render.tile.ResourceUse;
import retile.render.tile.TileContents;
import retile.render.tile.TileLinks;

/** Draws tiles in a terminal as boxes, with their nodes and how full each resource is. */
final class MachineBoxes {
  private static final int NARROWEST = 12;
  private static final int NARROWEST_WITH_LINKS = 18;
  private static final int USUAL_WITH_BARS = 20;
  private static final int WIDEST_FOR_NAMES = 34;
  private static final int MOST_NODES = 16;
  private static final int MOST_RESOURCES = 6;
  private static final int LEAST_FOR_RESOURCE_NAME = 6;
  private static final int MOST_ROWS = 6;
  private static final String GAP = "  ";

  private final Platform platform;
  private final List<MachineText> machines;

  private final boolean switched;

  MachineBoxes(Platform platform, List<MachineText> machines) {
    this.platform = platform;
    this.machines = machines;

    switched = TileLinks.areSwitched(platform);
  }

  /** Returns the width for a box's text within {@code room}, or nothing if that is too little. */
  OptionalInt width(int room) {
    boolean namesLinks =
        platform.grid().isEmpty()
            && (!switched || machines.stream().anyMatch(it -> !it.links().cut().isEmpty()));
    int amounts =
        TerminalWidth.widest(
            machines.stream().flatMap(it -> it.resources().stream()).map(ResourceUse::amounts));
    int least =
        Math.max(
            namesLinks ? NARROWEST_WITH_LINKS : NARROWEST, LEAST_FOR_RESOURCE_NAME + 1 + amounts);
    int names = TerminalWidth.widest(machines.stream().flatMap(MachineBoxes::texts));
    int wanted =
        Math.max(Math.min(WIDEST_FOR_NAMES, names), platform.isShared() ? USUAL_WITH_BARS : 0);
    return room < least
        ? OptionalInt.empty()
        : OptionalInt.of(Math.max(least, Math.min(room, wanted)));
  }

  private static Stream<String> texts(MachineText machine) {
    return Stream.of(List.of("- " + machine.name()), machine.holds(), machine.resourceTexts())
        .flatMap(List::stream);
  }

  /** Returns a box for each tile, by position. */
  List<TextBox> boxes(int width) {
    return machines.stream().map(machine -> box(machine, width)).toList();
  }

  /** Returns the boxes in rows, on a switch if there is one; or nothing if they take too many. */
  Optional<List<String>> inRows(int widestLine) {
    int room = widestLine - GAP.length() - TextBox.SIDES;
    int width = width(room).orElse(room);
    int step = width + TextBox.SIDES + GAP.length();
    int rows = Math.floorDiv(machines.size() - 1, widestLine / step) + 1;
    if (rows > MOST_ROWS) {
      return Optional.empty();
    }
    int columns = Math.floorDiv(machines.size() - 1, rows) + 1;
    List<TextBox> boxes = boxes(width);
    List<String> lines = new ArrayList<>();
    for (int first = 0; first < boxes.size(); first += columns) {
      int end = Math.min(boxes.size(), first + columns);
      // The switch runs under each row, and down the left side from one row to the next.
      String margin = !switched || rows == 1 ? "" : first == 0 ? GAP : "| ";
      TextBox.row(boxes.subList(first, end), width, at -> GAP)
          .forEach(line -> lines.add(margin + line));
      if (switched) {
        lines.addAll(switchUnder(machines.subList(first, end), margin, step, first == 0));
      }
    }
    return Optional.of(lines);
  }

  private static List<String> switchUnder(
      List<MachineText> row, String margin, int step, boolean named) {
    int before = (step - GAP.length()) / 2;
    int after = step - before - 1;
    StringBuilder cables = new StringBuilder(margin);
    StringBuilder bar = new StringBuilder(margin.isEmpty() ? "" : "+=");
    for (MachineText machine : row) {
      cables.append(" ".repeat(before)).append(machine.cable('|')).append(" ".repeat(after));
      bar.append("=".repeat(before)).append('+').append("=".repeat(after));
    }
    bar.setLength(bar.length() - GAP.length());
    if (named) {
      String name = " switch";
      bar.replace(bar.length() - name.length(), bar.length(), name);
    }
    return List.of(cables.toString(), bar.toString());
  }

  private TextBox box(MachineText machine, int width) {
    List<String> top = new ArrayList<>(machine.holds());
    List<String> bottom = new ArrayList<>();
    if (platform.grid().isEmpty()) {
      if (!switched) {
        machine.liveLinks(width).forEach(bottom::add);
      }
      machine.cutLinks(width).forEach(bottom::add);
    }
    if (machine.state().isEmpty()) {
      TileContents contents = machine.contents();
      top.subList(contents.firstNodes(MOST_NODES).size(), top.size()).clear();
      addRest(top, contents.nodes().size() - top.size());
      List<ResourceUse> shown = contents.fullestResources(MOST_RESOURCES);
      for (ResourceUse use : shown) {
        String name =
            TerminalWidth.fit(Text.printable(use.name()), width - use.amounts().length() - 1);
        bottom.add(name + " " + use.amounts());
        bottom.add(TextBar.of(use, width));
      }
      addRest(bottom, contents.resources().size() - shown.size());
    }
    if (!top.isEmpty() && !bottom.isEmpty() && platform.isShared()) {
      top.add("");
    }
    return new TextBox(machine.name(), top, bottom);
  }

  private static void addRest(List<String> lines, int rest) {
    if (rest > 0) {
      lines.add("+" + rest + " more");
    }
  }
}
