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
  private record Held(Instance instance, String node, int rank) {}

  private final Platform platform;
  private final Geometry geometry;

  /** Lays a platform out, once for all its plans. */
  public PlanSvg(Platform platform) {
    this.platform = platform;
    geometry = new Geometry(platform);
  }

  /** Returns a whole SVG document. Safe from any thread. */
  public String draw(PlanPicture scene) {
    Point extent = geometry.extent();
    double width = Math.max(NARROWEST, extent.x());
    double height =
        new Caption(new XmlWriter(), extent.y(), width).draw(scene, geometry.isCompact());
    XmlWriter svg = new XmlWriter();
    svg.element("svg")
        .with("xmlns", "http://www.w3.org/2000/svg")
        .with("width", width)
        .with("height", height)
        .with("viewBox", "0 0 " + new Point(width, height))
        .with("font-family", FONTS)
        .open();
    svg.element("title").text(scene.notes().stream().findFirst().orElse("Platform"));
    svg.element("defs").open();
    Stream.of(TileStyle.values()).forEach(look -> look.define(svg));
    svg.close();
    svg.element("rect").with("width", width).with("height", height).with("fill", "#fff").empty();
    svg.element("g").with("class", "platform").with("data-extent", extent.toString()).open();
    Map<String, Held> held = held(scene);
    for (int index = 0; index < platform.links().size(); index++) {
      Link link = platform.links().get(index);
      Held a = held.get(link.a());
      Held b = held.get(link.b());
      Optional<String> colour =
          a != null && b != null && a.instance().name().equals(b.instance().name())
              ? Optional.of(TileStyle.colourOf(a.rank()))
              : Optional.empty();
      LinkLines.draw(svg, geometry, index, link, scene.problem().faults(), colour);
    }
    for (String tile : platform.tiles()) {
      tile(svg, tile, scene.look(tile), held.get(tile));
    }
    svg.close();
    new Caption(svg, extent.y(), width).draw(scene, geometry.isCompact());
    svg.close();
    return svg.toString();
  }

  private static Map<String, Held> held(PlanPicture scene) {
    Map<String, Held> held = new HashMap<>();
    List<Application> applications = scene.problem().applications();
    for (int rank = 0; rank < applications.size(); rank++) {
      List<String> nodes = applications.get(rank).nodes();
      for (Instance instance : applications.get(rank).instances()) {
        List<String> tiles = scene.plan().tilesOf(instance.name());
        for (int node = 0; node < tiles.size(); node++) {
          held.put(tiles.get(node), new Held(instance, nodes.get(node), rank));
        }
      }
    }
    return held;
  }

  private void tile(XmlWriter svg, String tile, TileStyle look, @Nullable Held held) {
    int position = platform.position(tile);
    double width = geometry.tileWidth();
    double height = geometry.tileHeight();
    svg.element("g")
        .with("class", "tile " + (held == null ? look.word() : "held"))
        .with("data-tile", position)
        .with("transform", "translate(" + geometry.centre(position) + ")")
        .with("fill", held == null ? look.ink() : "#fff")
        .open();
    if (held == null) {
      svg.element("title").text("tile " + tile + ": " + look.word());
      look.box(svg, width, height);
      state(svg, look);
    } else {
      svg.element("title")
          .text("tile " + tile + ": " + held.instance().name() + ", node " + held.node());
      svg.element("path")
          .with("class", "box")
          .with("d", TileStyle.outline(width, height))
          .with("fill", TileStyle.colourOf(held.rank()))
          .empty();
      node(svg, held);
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

  private void state(XmlWriter svg, TileStyle look) {
    if (geometry.isCompact()) {
      look.sign(svg, new Point(0, 6), 1.1);
    } else if (look != TileStyle.FREE) {
      look.sign(svg, new Point(0, -3), 1.4);
      centred(svg, look.word(), 24, 13, "bold");
    }
  }

  private void node(XmlWriter svg, Held held) {
    Instance instance = held.instance();
    Application application = instance.application();
    if (geometry.isCompact()) {
      String replica = application.replicas() > 1 ? Integer.toString(instance.replica()) : "";
      String code = Text.letters(held.rank()) + replica;
      centred(svg, code, 12, code.length() > 3 ? 10 : 14, "bold");
    } else {
      boolean several = application.nodes().size() > 1;
      centred(svg, instance.name(), several ? 7 : 9, 15, "bold");
      if (several) {
        centred(
            svg, (application.grid().isPresent() ? "node " : "") + held.node(), 24, 12, "normal");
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
