package retile.render.svg;

import java.util.List;
import retile.api.model.Problem;
import retile.api.model.Resources;
import retile.file.Text;
import retile.render.tile.PlacedNode;
import retile.render.tile.ResourceUse;
import retile.render.tile.TileContents;

/** Draws what a shared tile holds: its nodes from the top, and a bar for each resource below. */
final class MachineBox {
  private static final int MOST_LARGE_TILES = 32;
  private static final int MOST_LARGE_COLUMNS = 6;
  private static final int MOST_LARGE_NODES = 16;
  private static final int MOST_COMPACT_NODES = 24;
  private static final int MOST_RESOURCES = 8;
  private static final double NEARLY_FULL = 0.9;
  private static final String QUIET = "#5b6675";

  /** The measures of a box, in pixels. */
  private record BoxMeasures(
      double width,
      double inset,
      double heading,
      int columns,
      double nodeRow,
      double resourceRow,
      double font) {}

  private static final BoxMeasures LARGE = new BoxMeasures(196, 9, 27, 1, 23, 24, 12.5);
  private static final BoxMeasures COMPACT = new BoxMeasures(108, 4, 16, 3, 15, 11, 9);

  private final BoxMeasures measures;
  private final int nodeRows;
  private final int resourceRows;
  private final TileSize size;

  /**
   * Sizes the box. It has room for each tile's share of the nodes once a tile is lost, so that
   * tiles seldom move on the page from one plan to the next.
   */
  MachineBox(Problem problem, List<TileContents> contents) {
    int tiles = contents.size();
    boolean compact =
        tiles > MOST_LARGE_TILES
            || problem
                .platform()
                .grid()
                .filter(grid -> grid.columns() > MOST_LARGE_COLUMNS)
                .isPresent();
    measures = compact ? COMPACT : LARGE;
    long nodes =
        problem.applications().stream()
            .mapToLong(it -> (long) it.replicas() * it.nodes().size())
            .sum();
    long share = Math.floorDiv(nodes - 1, tiles - 1) + 1;
    Resources capacity = problem.platform().capacity();
    if (capacity.names().contains(Resources.NODES)) {
      share = Math.min(share, capacity.thousandths(Resources.NODES) / Resources.ONE);
    }
    long most = contents.stream().mapToLong(it -> it.nodes().size()).reduce(share, Math::max);
    int places = (int) Math.min(most, compact ? MOST_COMPACT_NODES : MOST_LARGE_NODES);
    nodeRows = Math.max(2, Math.floorDiv(places - 1, measures.columns()) + 1);
    resourceRows =
        Math.min(
            MOST_RESOURCES,
            contents.stream().mapToInt(it -> it.resources().size()).max().orElse(0));
    double height =
        measures.heading()
            + nodeRows * measures.nodeRow()
            + resourceRows * measures.resourceRow()
            + measures.inset();
    size = new TileSize(measures.width(), height, compact);
  }

  TileSize size() {
    return size;
  }

  /** Draws the contents of a box that lies around the origin. */
  void draw(XmlWriter svg, TileContents contents) {
    List<PlacedNode> nodes = contents.firstNodes(nodeRows * measures.columns());
    for (int place = 0; place < nodes.size(); place++) {
      node(svg, nodes.get(place), place);
    }
    Point next = corner(nodes.size());
    rest(svg, next.plus(2, measures.nodeRow() * 0.62), contents.nodes().size() - nodes.size());

    List<ResourceUse> resources = contents.fullestResources(resourceRows);
    Point first = corner(nodeRows * measures.columns());
    for (int row = 0; row < resources.size(); row++) {
      resource(svg, resources.get(row), first.plus(0, row * measures.resourceRow()));
    }
    rest(
        svg,
        first.plus(0, (resources.size() + 0.8) * measures.resourceRow()),
        contents.resources().size() - resources.size());
  }

  private double inner() {
    return measures.width() - 2 * measures.inset();
  }

  private double spacing() {
    return size.compact() ? 2 : 3;
  }

  /** Returns the top left corner of a node's place. */
  private Point corner(int place) {
    return new Point(
        -inner() / 2 + place % measures.columns() * (inner() + spacing()) / measures.columns(),
        measures.heading()
            - size.height() / 2
            + Math.floorDiv(place, measures.columns()) * measures.nodeRow());
  }

  private void node(XmlWriter svg, PlacedNode node, int place) {
    Point corner = corner(place);
    double width = (inner() + spacing()) / measures.columns() - spacing();
    double height = measures.nodeRow() - spacing();
    String label = node.label() + (node.isExclusive() ? ", exclusive" : "");
    svg.element("g").with("class", "node").with("data-node", place).with("fill", "#fff").open();
    svg.element("title").text(label);
    bar(svg, "label", corner, width, height).with("fill", TileStyle.colourOf(node.rank())).empty();
    double margin = size.compact() ? 2 : 7;
    double room = width - 2 * margin;
    String text =
        size.compact()
            ? Text.letters(node.rank()) + node.replicaSuffix()
            : shortened(node, label, room);
    // A code has no part to spare, so it gets smaller letters instead.
    double font = Math.min(measures.font(), room / Labels.width(text, 1));
    text(svg, corner.plus(margin, height / 2 + font * 0.36), font)
        .with("font-weight", "bold")
        .text(text);
    svg.close();
  }

  /** Shortens the instance's name and the rest apart, so that a long name hides neither. */
  private String shortened(PlacedNode node, String label, double room) {
    double font = measures.font();
    if (Labels.width(label, font) <= room) {
      return label;
    }
    String instance = node.instance().name();
    String rest = Labels.shorten(label.substring(instance.length()), font, room / 2);
    return Labels.shorten(instance, font, room - Labels.width(rest, font)) + rest;
  }

  private void resource(XmlWriter svg, ResourceUse use, Point corner) {
    svg.element("g")
        .with("class", use.fraction() >= NEARLY_FULL ? "resource full" : "resource")
        .with("fill", QUIET)
        .open();
    svg.element("title").text(use.toString());
    double font = measures.font() - 1;
    Point baseline = corner.plus(0, size.compact() ? 9 : 14);
    double nameRoom = inner() * 0.36;
    if (!size.compact()) {
      boolean fits = Labels.width(use.amounts(), font) <= inner() * 0.7;
      String amounts = fits ? use.amounts() : Math.round(100 * use.fraction()) + "%";
      text(svg, baseline.plus(inner(), 0), font).with("text-anchor", "end").text(amounts);
      nameRoom = inner() - Labels.width(amounts, font) - 6;
    }
    text(svg, baseline, font).text(Labels.shorten(use.name(), font, nameRoom));
    Point start = size.compact() ? corner.plus(nameRoom + 2, 3.5) : corner.plus(0, 18);
    double length = inner() / 2 - start.x();
    bar(svg, "track", start, length, 6).with("fill", "#dfe4ec").empty();
    if (use.fraction() > 0) {
      bar(svg, "used", start, Math.max(2, length * use.fraction()), 6)
          .with("fill", use.fraction() >= NEARLY_FULL ? "#c77700" : "#55627a")
          .empty();
    }
    svg.close();
  }

  private void rest(XmlWriter svg, Point baseline, int rest) {
    if (rest > 0) {
      text(svg, baseline, measures.font() - 1)
          .with("class", "rest")
          .with("fill", QUIET)
          .text("+" + rest + (size.compact() ? "" : " more"));
    }
  }

  private static XmlWriter.Element bar(
      XmlWriter svg, String kind, Point corner, double width, double height) {
    return svg.element("rect")
        .with("class", kind)
        .with("x", corner.x())
        .with("y", corner.y())
        .with("width", width)
        .with("height", height)
        .with("rx", 3);
  }

  private static XmlWriter.Element text(XmlWriter svg, Point baseline, double font) {
    return svg.element("text")
        .with("x", baseline.x())
        .with("y", baseline.y())
        .with("font-size", font);
  }
}
