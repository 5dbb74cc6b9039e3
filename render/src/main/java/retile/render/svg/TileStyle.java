package retile.render.svg;

import java.util.List;
import java.util.Locale;

/**
 * How a tile with no node is drawn. Each style has its own sign and its own pattern or outline, so
 * that none depends on colour.
 */
enum TileStyle {
  FREE("#ffffff", "#b4bdc9", "#5b6675", "", ""),
  FAULTY("#fdeeec", "#c7392f", "#a82a22", "M-5-5L5 5M5-5L-5 5", "M-2 2L2-2M0 8L8 0M6 10L10 6"),
  BLAMED("#fff4d9", "#a86a00", "#7d4f00", "M0-7L7.5 6H-7.5ZM0-1.5V1M0 3.6V3.7", "M2 2h.1M6 6h.1"),
  ISOLATED("#f6f7f9", "#6b7686", "#4d5866", "M-6 0A6 6 0 1 0 6 0A6 6 0 1 0-6 0M0 0V.1", ""),
  CORDONED("#eceff4", "#55627a", "#3f4b61", "M-3-5.5V5.5M3-5.5V5.5", "M4 0V8");

  private static final List<String> COLOURS =
      List.of(
          "#2463c7", "#0d7d6c", "#8348c2", "#b5377e", "#55781a", "#0b7396", "#8c5a36", "#4f55a8",
          "#7a6a12", "#5c6b7a");

  private static final long LARGEST_RADIUS = 9;

  private final String fill;
  private final String edge;
  private final String textColour;
  private final String sign;
  private final String pattern;

  TileStyle(String fill, String edge, String textColour, String sign, String pattern) {
    this.fill = fill;
    this.edge = edge;
    this.textColour = textColour;
    this.sign = sign;
    this.pattern = pattern;
  }

  /** Returns the colour of an application, on which white text can be read. */
  static String colourOf(int rank) {
    return COLOURS.get(rank % COLOURS.size());
  }

  String word() {
    return name().toLowerCase(Locale.ROOT);
  }

  String textColour() {
    return textColour;
  }

  /** Writes the pattern that {@link #box} refers to. */
  void define(XmlWriter svg) {
    if (!pattern.isEmpty()) {
      svg.element("pattern")
          .with("id", word() + "-pattern")
          .with("class", word())
          .with("width", 8)
          .with("height", 8)
          .with("patternUnits", "userSpaceOnUse")
          .open();
      svg.element("path")
          .with("class", "grain")
          .with("d", pattern)
          .with("stroke", edge)
          .with("stroke-opacity", "0.22")
          .with("stroke-width", this == BLAMED ? 2.6 : 1.5)
          .with("stroke-linecap", "round")
          .empty();
      svg.close();
    }
  }

  /** Draws a box around the origin. */
  void box(XmlWriter svg, double width, double height) {
    String outline = outline(width, height);
    svg.element("path")
        .with("class", "box")
        .with("d", outline)
        .with("fill", fill)
        .with("stroke", edge)
        .with("stroke-width", this == FREE ? 1.2 : 1.8)
        .with("stroke-dasharray", this == ISOLATED ? "5 4" : "none")
        .empty();
    if (!pattern.isEmpty()) {
      svg.element("path").with("d", outline).with("fill", "url(#" + word() + "-pattern)").empty();
    }
  }

  /** Draws the sign around a point. */
  void sign(XmlWriter svg, Point at, double scale) {
    if (!sign.isEmpty()) {
      svg.element("path")
          .with("class", "sign")
          .with("d", sign)
          .with("fill", "none")
          .with("stroke", textColour)
          .with("stroke-width", this == BLAMED ? 1.7 : 2.2)
          .with("stroke-linecap", "round")
          .with("stroke-linejoin", "round")
          .with("transform", "translate(" + at + ") scale(" + scale + ")")
          .empty();
    }
  }

  /** Returns the path of a rounded box around the origin. */
  static String outline(double width, double height) {
    long radius = Math.min(LARGEST_RADIUS, Math.round(height / 8));
    return String.format(
        Locale.ROOT,
        "M%1$sh%2$sq%4$d 0 %4$d %4$dv%3$sq0 %4$d-%4$d %4$dh-%2$sq-%4$d 0-%4$d-%4$dv-%3$sq0-%4$d"
            + " %4$d-%4$dz",
        new Point(radius - width / 2, -height / 2),
        XmlWriter.number(width - 2 * radius),
        XmlWriter.number(height - 2 * radius),
        radius);
  }
}
