package retile.render.text;

import java.util.List;
import java.util.stream.Stream;
import retile.file.Text;
import retile.render.tile.PlacedNode;
import retile.render.tile.ResourceUse;
import retile.render.tile.TileContents;
import retile.render.tile.TileLinks;

/**
 * What a drawing says of one tile of a shared platform, or of one on a switch.
 *
 * @param contents its nodes and resources
 * @param state why it takes no node, as in {@code <faulty>}; empty if it can
 * @param links its links
 */
record MachineText(TileContents contents, String state, TileLinks links) {
  private static final String FAULTY = "<faulty>";

  String name() {
    return Text.printable(contents.tile());
  }

  /** Returns its state, or else all its nodes. */
  List<String> holds() {
    return state.isEmpty()
        ? contents.nodes().stream().map(MachineText::label).toList()
        : List.of(state);
  }

  /** A tile that takes no node has no room to show. */
  List<ResourceUse> resources() {
    return state.isEmpty() ? contents.resources() : List.of();
  }

  List<String> resourceTexts() {
    return resources().stream().map(use -> Text.printable(use.toString())).toList();
  }

  /** Returns a line on its live links, if it has any, within a width. */
  Stream<String> liveLinks(int width) {
    return some("links to ", links.live(), width);
  }

  /** Returns a line on its cut links, if it has any, within a width. */
  Stream<String> cutLinks(int width) {
    return some("cut from ", links.cut(), width);
  }

  /** Returns {@code live}, an x if all its links are cut, or a space if it is faulty. */
  char cable(char live) {
    return state.equals(FAULTY) ? ' ' : links.isCutOff() ? 'x' : live;
  }

  private static String label(PlacedNode node) {
    return Text.printable(node.label()) + (node.isExclusive() ? " <exclusive>" : "");
  }

  /** Names as many tiles as fit, and counts the rest. */
  private static Stream<String> some(String start, List<String> tiles, int width) {
    if (tiles.isEmpty()) {
      return Stream.empty();
    }
    for (int named = Math.min(tiles.size(), width / 3); named > 0; named--) {
      int rest = tiles.size() - named;
      String line = start + Text.list(tiles.subList(0, named)) + (rest > 0 ? " +" + rest : "");
      if (TerminalWidth.of(line) <= width) {
        return Stream.of(line);
      }
    }
    return Stream.of(
        start
            + (tiles.size() == 1
                ? TerminalWidth.shorten(Text.list(tiles), width - start.length())
                : Text.count(tiles.size(), "tile")));
  }
}
