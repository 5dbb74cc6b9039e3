package retile.render.svg;

import java.util.Optional;
import java.util.stream.Collectors;
import retile.api.model.Application;
import retile.file.Text;
import retile.render.tile.PlacedNode;
import retile.render.tile.TileContents;

/** Draws the tiles of one picture, each with its name and with its nodes or its state. */
final class TileBoxes {
  private static final String INK = "#1d2633";

  private final XmlWriter svg;
  private final TileSize size;
  private final Optional<MachineBox> machine;

  /** {@code machine} draws the contents, if tiles are shared. */
  TileBoxes(XmlWriter svg, TileSize size, Optional<MachineBox> machine) {
    this.svg = svg;
    this.size = size;
    this.machine = machine;
  }

  void draw(int position, Point centre, TileContents contents, TileStyle style) {
    boolean held = !contents.nodes().isEmpty();
    svg.element("g")
        .with(
            "class",
            "tile " + (held ? "held" : style.word()) + (machine.isPresent() ? " machine" : ""))
        .with("data-tile", position)
        .with("transform", "translate(" + centre + ")")
        .with("fill", !held ? style.textColour() : machine.isPresent() ? INK : "#fff")
        .open();
    String nodes =
        contents.nodes().stream()
            .map(it -> it.instance().name() + ", node " + it.node())
            .collect(Collectors.joining("; "));
    svg.element("title").text("tile " + contents.tile() + ": " + (held ? nodes : style.word()));
    if (machine.isPresent() && (held || style == TileStyle.FREE)) {
      TileStyle.FREE.box(svg, size.width(), size.height());
      machine.get().draw(svg, contents);
    } else if (held) {
      node(contents.nodes().get(0));
    } else {
      style.box(svg, size.width(), size.height());
      state(style);
    }
    name(contents.tile());
    svg.close();
  }

  private void name(String tile) {
    double font = size.compact() ? 10 : 12.5;
    double inset = size.compact() ? 4 : 9;
    XmlWriter.Element text =
        svg.element("text")
            .with("class", "name")
            .with("x", inset - size.width() / 2)
            .with("y", inset + font * 0.75 - size.height() / 2)
            .with("font-size", font);
    if (machine.isPresent()) {
      text = text.with("font-weight", "bold");
    }
    text.text(Labels.shorten(tile, font, size.width() - 2 * inset));
  }

  private void state(TileStyle style) {
    if (size.compact()) {
      style.sign(svg, new Point(0, 6), 1.1);
    } else if (style != TileStyle.FREE) {
      style.sign(svg, new Point(0, -3), 1.4);
      centred(style.word(), 24, 13, "bold");
    }
  }

  /** Fills the tile with its one node. */
  private void node(PlacedNode placed) {
    svg.element("path")
        .with("class", "box")
        .with("d", TileStyle.outline(size.width(), size.height()))
        .with("fill", TileStyle.colourOf(placed.rank()))
        .empty();
    Application application = placed.instance().application();
    if (size.compact()) {
      String code = Text.letters(placed.rank()) + placed.replicaSuffix();
      centred(code, 12, code.length() > 3 ? 10 : 14, "bold");
    } else {
      boolean several = application.nodes().size() > 1;
      centred(placed.instance().name(), several ? 7 : 9, 15, "bold");
      if (several) {
        centred((application.grid().isPresent() ? "node " : "") + placed.node(), 24, 12, "normal");
      }
    }
  }

  private void centred(String text, double y, double font, String weight) {
    svg.element("text")
        .with("y", y)
        .with("font-size", font)
        .with("font-weight", weight)
        .with("text-anchor", "middle")
        .text(Labels.shorten(text, font, size.width() - 6));
  }
}
