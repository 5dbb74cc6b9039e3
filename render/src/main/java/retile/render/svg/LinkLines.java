package retile.render.svg;

import java.util.Optional;
import retile.api.model.Faults;
import retile.api.model.Link;

/** Draws links: plain, thick within an instance, dotted to a faulty tile, crossed when cut. */
final class LinkLines {
  private static final String PLAIN = "#a9b3c1";
  static final String CUT = "#c7392f";

  private LinkLines() {}

  /** Draws a link. {@code colour} is that of the instance on both its ends, if there is one. */
  static void draw(
      XmlWriter svg,
      Geometry geometry,
      int index,
      Link link,
      Faults faults,
      Optional<String> colour) {
    boolean cut = faults.links().contains(link);
    boolean dead = faults.tiles().contains(link.a()) || faults.tiles().contains(link.b());
    Geometry.Route route = geometry.route(link);
    String kind = cut ? "cut" : dead ? "dead" : colour.isPresent() ? "inner" : "live";
    svg.element("g").with("class", "link " + kind).with("data-link", index).open();
    svg.element("title").text("link " + link + (cut ? ": cut" : ""));
    double thick = geometry.isCompact() ? 7 : 12;
    svg.element("path")
        .with("class", "wire")
        .with("d", route.path())
        .with("fill", "none")
        .with("stroke", cut ? CUT : colour.orElse(PLAIN))
        .with("stroke-width", kind.equals("inner") ? thick : 2)
        .with("stroke-dasharray", cut || dead ? "2 4" : "none")
        .empty();
    if (cut) {
      route.marks().forEach(mark -> cross(svg, mark, geometry.isCompact() ? 5 : 6));
    }
    svg.close();
  }

  /** Draws a short cut link around the origin. */
  static void sampleOfCut(XmlWriter svg, double length) {
    svg.element("path")
        .with("class", "wire")
        .with("d", "M" + new Point(-length / 2, 0) + "h" + length)
        .with("stroke", CUT)
        .with("stroke-width", 2)
        .with("stroke-dasharray", "2 4")
        .empty();
    cross(svg, new Point(0, 0), 5);
  }

  static void cross(XmlWriter svg, Point at, double arm) {
    String path =
        ("M" + at.plus(-arm, -arm) + "L" + at.plus(arm, arm))
            + ("M" + at.plus(arm, -arm) + "L" + at.plus(-arm, arm));
    svg.element("path")
        .with("class", "sign")
        .with("d", path)
        .with("stroke", CUT)
        .with("stroke-width", arm / 2)
        .with("stroke-linecap", "round")
        .empty();
  }
}
