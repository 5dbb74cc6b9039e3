package retile.render.svg;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import retile.api.model.Application;
import retile.api.model.Instance;
import retile.api.model.Link;
import retile.api.model.Platform;
import retile.file.Text;

/**
 * Draws plans on one platform. A picture has no script and no style sheet; the web console themes
 * it by its classes, and finds tiles and links by {@code data-tile} and {@code data-link}.
 */
public final class PlanSvg {
  private static final double NARROWEST = 460;
  private static final String FONTS = "'Segoe UI', Roboto, 'Helvetica Neue', Arial, sans-serif";

  /** A node on a tile. {@code rank} is its application's. */
  private record PlacedNode(Instance instance, String node, int rank) {}

  private final Platform platform;
  private final Geometry geometry;

  /** Lays a platform out, once for all its plans. */
  public PlanSvg(Platform platform) {
    this.platform = platform;
    geometry = new Geometry(platform);
  }

  /** Returns a whole SVG document. Safe from any thread. */
  public String draw(PlanPicture picture) {
    Point extent = geometry.extent();
    double width = Math.max(NARROWEST, extent.x());
    double height =
        new Caption(new XmlWriter(), extent.y(), width).draw(picture, geometry.isCompact());
    XmlWriter svg = new XmlWriter();
    svg.element("svg")
        .with("xmlns", "http://www.w3.org/2000/svg")
        .with("width", width)
        .with("height", height)
        .with("viewBox", "0 0 " + new Point(width, height))
        .with("font-family", FONTS)
        .open();
    svg.element("title").text(picture.notes().stream().findFirst().orElse("Platform"));
    svg.element("defs").open();
    Stream.of(TileStyle.values()).forEach(style -> style.define(svg));
    svg.close();
    svg.element("rect").with("width", width).with("height", height).with("fill", "#fff").empty();
    svg.element("g").with("class", "platform").with("data-extent", extent.toString()).open();
    Map<String, PlacedNode> placed = placed(picture);
    for (int index = 0; index < platform.links().size(); index++) {
      Link link = platform.links().get(index);
      PlacedNode a = placed.get(link.a());
      PlacedNode b = placed.get(link.b());
      Optional<String> colour =
          a != null && b != null && a.instance().name().equals(b.instance().name())
              ? Optional.of(TileStyle.colourOf(a.rank()))
              : Optional.empty();
      LinkLines.draw(svg, geometry, index, link, picture.problem().faults(), colour);
    }
    for (String tile : platform.tiles()) {
      tile(svg, tile, picture.style(tile), placed.get(tile));
    }
    svg.close();
    new Caption(svg, extent.y(), width).draw(picture, geometry.isCompact());
    svg.close();
    return svg.toString();
  }

  private static Map<String, PlacedNode> placed(PlanPicture picture) {
    Map<String, PlacedNode> placed = new HashMap<>();
    List<Application> applications = picture.problem().applications();
    for (int rank = 0; rank < applications.size(); rank++) {
      List<String> nodes = applications.get(rank).nodes();
      for (Instance instance : applications.get(rank).instances()) {
        List<String> tiles = picture.plan().tilesOf(instance.name());
        for (int node = 0; node < tiles.size(); node++) {
          placed.put(tiles.get(node), new PlacedNode(instance, nodes.get(node), rank));
        }
      }
    }
    return placed;
  }

  private void tile(XmlWriter svg, String tile, TileStyle style, @Nullable PlacedNode placed) {
    int position = platform.position(tile);
    double width = geometry.tileWidth();
    double height = geometry.tileHeight();
    svg.element("g")
        .with("class", "tile " + (placed == null ? style.word() : "held"))
        .with("data-tile", position)
        .with("transform", "translate(" + geometry.centre(position) + ")")
        .with("fill", placed == null ? style.textColour() : "#fff")
        .open();
    if (placed == null) {
      svg.element("title").text("tile " + tile + ": " + style.word());
      style.box(svg, width, height);
      state(svg, style);
    } else {
      svg.element("title")
          .text("tile " + tile + ": " + placed.instance().name() + ", node " + placed.node());
      svg.element("path")
          .with("class", "box")
          .with("d", TileStyle.outline(width, height))
          .with("fill", TileStyle.colourOf(placed.rank()))
          .empty();
      node(svg, placed);
    }
    double size = geometry.isCompact() ? 10 : 12.5;
    double inset = geometry.isCompact() ? 4 : 9;
    svg.element("text")
        .with("class", "name")
        .with("x", inset - width / 2)
        .with("y", inset + size * 0.75 - height / 2)
        .with("font-size", size)
        .text(Labels.shorten(tile, size, width - 2 * inset));
    svg.close();
  }

  private void state(XmlWriter svg, TileStyle style) {
    if (geometry.isCompact()) {
      style.sign(svg, new Point(0, 6), 1.1);
    } else if (style != TileStyle.FREE) {
      style.sign(svg, new Point(0, -3), 1.4);
      centred(svg, style.word(), 24, 13, "bold");
    }
  }

  private void node(XmlWriter svg, PlacedNode placed) {
    Instance instance = placed.instance();
    Application application = instance.application();
    if (geometry.isCompact()) {
      String replica = application.replicas() > 1 ? Integer.toString(instance.replica()) : "";
      String code = Text.letters(placed.rank()) + replica;
      centred(svg, code, 12, code.length() > 3 ? 10 : 14, "bold");
    } else {
      boolean several = application.nodes().size() > 1;
      centred(svg, instance.name(), several ? 7 : 9, 15, "bold");
      if (several) {
        centred(
            svg, (application.grid().isPresent() ? "node " : "") + placed.node(), 24, 12, "normal");
      }
    }
  }

  private void centred(XmlWriter svg, String text, double y, double size, String weight) {
    svg.element("text")
        .with("y", y)
        .with("font-size", size)
        .with("font-weight", weight)
        .with("text-anchor", "middle")
        .text(Labels.shorten(text, size, geometry.tileWidth() - 6));
  }
}
