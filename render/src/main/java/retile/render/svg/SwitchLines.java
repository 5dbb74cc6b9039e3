package retile.render.svg;

import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import retile.api.model.Problem;
import retile.file.Text;
import retile.render.tile.TileLinks;

/**
 * Draws a platform that links every pair: a switch that runs under each row of tiles, and a cable
 * to each tile. A cut link is named beside the cables of its two ends.
 */
final class SwitchLines {
  private static final String COLOUR = "#6b7686";
  private static final int MOST_NAMED = 3;

  private final XmlWriter svg;
  private final Geometry geometry;
  private final Problem problem;

  SwitchLines(XmlWriter svg, Geometry geometry, Problem problem) {
    this.svg = svg;
    this.geometry = geometry;
    this.problem = problem;
  }

  void draw() {
    // The right end of each row, by the height of the switch under it.
    NavigableMap<Double, Double> rows = new TreeMap<>();
    for (int position = 0; position < problem.platform().tiles().size(); position++) {
      Point top = geometry.centre(position).plus(0, geometry.tileHeight() / 2);
      cable(position, top);
      rows.put(top.y() + geometry.cableLength(), top.x() + geometry.tileWidth() / 2);
    }
    double thickness = geometry.isCompact() ? 11 : 17;
    double left = geometry.centre(0).x() - geometry.tileWidth() / 2;
    double side = rows.size() == 1 ? left + thickness / 2 : left - thickness / 2 - 8;
    StringBuilder path =
        new StringBuilder(
            "M" + new Point(side, rows.firstKey()) + "V" + XmlWriter.number(rows.lastKey()));
    rows.forEach(
        (y, right) ->
            path.append("M" + new Point(side, y) + "H" + XmlWriter.number(right - thickness / 2)));
    svg.element("g").with("class", "switch").open();
    svg.element("title").text("switch: every pair of tiles is linked");
    svg.element("path")
        .with("d", path.toString())
        .with("fill", "none")
        .with("stroke", COLOUR)
        .with("stroke-width", thickness)
        .with("stroke-linecap", "round")
        .empty();
    double font = thickness * 0.72;
    svg.element("text")
        .with("x", side + 2)
        .with("y", rows.firstKey() + font * 0.35)
        .with("font-size", font)
        .with("font-weight", "bold")
        .with("fill", "#fff")
        .text("switch");
    svg.close();
  }

  private void cable(int position, Point top) {
    String tile = problem.platform().tiles().get(position);
    TileLinks links = TileLinks.of(problem, position);
    boolean dead = problem.faults().tiles().contains(tile);
    String kind = links.isCutOff() ? "cut" : dead ? "dead" : "live";
    svg.element("g").with("class", "cable " + kind).with("data-cable", position).open();
    svg.element("title")
        .text(
            "cable of "
                + tile
                + (links.cut().isEmpty() ? "" : ": cut from " + Text.list(links.cut())));
    svg.element("path")
        .with("class", "wire")
        .with("d", "M" + top + "v" + XmlWriter.number(geometry.cableLength()))
        .with("stroke", links.isCutOff() ? LinkLines.CUT : COLOUR)
        .with("stroke-width", kind.equals("live") ? 3 : 2)
        .with("stroke-dasharray", kind.equals("live") ? "none" : "2 4")
        .empty();
    if (!links.cut().isEmpty()) {
      cuts(links, top.plus(0, geometry.isCompact() ? 9 : 15));
    }
    svg.close();
  }

  /** The cross is on the cable only if no link is left. */
  private void cuts(TileLinks links, Point at) {
    double arm = geometry.isCompact() ? 3 : 4.5;
    double font = geometry.isCompact() ? 9 : 12;
    double offset = links.isCutOff() ? 0 : 2 * arm + 3;
    svg.element("g").with("class", "cut").open();
    LinkLines.cross(svg, at.plus(offset, 0), arm);
    // The last cable of a row has only half a tile and the margin to its right.
    double room = geometry.tileWidth() / 2 + 8 - offset - arm;
    svg.element("text")
        .with("x", at.x() + offset + arm + 4)
        .with("y", at.y() + font * 0.35)
        .with("font-size", font)
        .with("fill", LinkLines.CUT)
        .text(names(links.cut(), font, room));
    svg.close();
  }

  /** Names the other ends if they fit, or else counts them if that fits. The title has them all. */
  private static String names(List<String> tiles, double font, double room) {
    String all = "to " + Text.list(tiles);
    if (tiles.size() <= MOST_NAMED && Labels.width(all, font) <= room) {
      return all;
    }
    String count = Text.count(tiles.size(), "link");
    return Labels.width(count, font) <= room ? count : "";
  }
}
