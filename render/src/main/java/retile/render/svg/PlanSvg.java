package retile.render.svg;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import retile.api.model.Faults;
import retile.api.model.Link;
import retile.api.model.Platform;
import retile.api.model.Problem;
import retile.render.tile.PlacedNode;
import retile.render.tile.TileContents;
import retile.render.tile.TileLinks;

/**
 * Draws plans on one platform. A picture has no script and no style sheet; the web console themes
 * it by its classes, and finds tiles and links by {@code data-tile}, {@code data-link} and, on a
 * switch, {@code data-cable}.
 */
public final class PlanSvg {
  private static final double NARROWEST = 460;
  private static final String FONTS = "'Segoe UI', Roboto, 'Helvetica Neue', Arial, sans-serif";

  private final Platform platform;
  private @Nullable List<Point> layout;

  /** Prepares to draw a platform. A graph is laid out once for all its plans. */
  public PlanSvg(Platform platform) {
    this.platform = platform;
  }

  private synchronized List<Point> layout() {
    if (layout == null) {
      layout = GraphLayout.of(platform);
    }
    return layout;
  }

  /** Returns a whole SVG document. Safe from any thread. */
  public String draw(PlanPicture picture) {
    Problem problem = picture.problem();
    List<TileContents> contents = TileContents.of(platform, problem.applications(), picture.plan());
    Optional<MachineBox> machine =
        platform.isShared() ? Optional.of(new MachineBox(problem, contents)) : Optional.empty();
    TileSize size = machine.map(MachineBox::size).orElseGet(() -> TileSize.forOneNode(platform));
    Geometry geometry = new Geometry(platform, size, this::layout);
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
    if (TileLinks.areSwitched(platform)) {
      new SwitchLines(svg, geometry, problem).draw();
    } else {
      links(svg, geometry, problem.faults(), contents);
    }
    TileBoxes boxes = new TileBoxes(svg, size, machine);
    for (int position = 0; position < contents.size(); position++) {
      TileContents held = contents.get(position);
      boxes.draw(position, geometry.centre(position), held, picture.style(held.tile()));
    }
    svg.close();
    new Caption(svg, extent.y(), width).draw(picture, geometry.isCompact());
    svg.close();
    return svg.toString();
  }

  private void links(XmlWriter svg, Geometry geometry, Faults faults, List<TileContents> contents) {
    for (int index = 0; index < platform.links().size(); index++) {
      Link link = platform.links().get(index);
      List<PlacedNode> a = contents.get(platform.position(link.a())).nodes();
      List<PlacedNode> b = contents.get(platform.position(link.b())).nodes();
      // Between shared tiles, a link belongs to no one instance.
      boolean inner =
          !platform.isShared()
              && !a.isEmpty()
              && !b.isEmpty()
              && a.get(0).instance().name().equals(b.get(0).instance().name());
      Optional<String> colour =
          inner ? Optional.of(TileStyle.colourOf(a.get(0).rank())) : Optional.empty();
      LinkLines.draw(svg, geometry, index, link, faults, colour);
    }
  }
}
