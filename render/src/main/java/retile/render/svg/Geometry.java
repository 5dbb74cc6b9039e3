package retile.render.svg;

import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import retile.api.model.Grid;
import retile.api.model.Link;
import retile.api.model.Platform;
import retile.render.tile.TileLinks;

/** Where a platform's tiles and links lie on the page. */
final class Geometry {
  /** A link's path, and where a cut in it is marked. */
  record Route(String path, List<Point> marks) {}

  private static final int MOST_IN_ONE_ROW = 4;

  /** The width of a picture of a switch, to its height. */
  private static final double ASPECT = 1.3;

  /** Each bend tried is checked against every tile. */
  private static final long MOST_CHECKS_FOR_BENDS = 500_000;

  private static final double[] BENDS = {0, 1, -1, 1.6, -1.6, 2.4, -2.4};

  private final Platform platform;
  private final TileSize size;
  private final double gap;
  private final List<Point> centres;
  private final Point extent;

  /**
   * {@code graph} gives the {@link GraphLayout}, which only a platform with no other order needs.
   */
  Geometry(Platform platform, TileSize size, Supplier<List<Point>> graph) {
    this.platform = platform;
    this.size = size;
    gap = size.compact() ? 14 : 34;
    boolean switched = TileLinks.areSwitched(platform);
    List<Point> raw =
        switched
            ? onSwitch()
            : platform.grid().map(this::inGrid).orElseGet(() -> inGraph(graph.get()));
    DoubleSummaryStatistics xs = raw.stream().mapToDouble(Point::x).summaryStatistics();
    DoubleSummaryStatistics ys = raw.stream().mapToDouble(Point::y).summaryStatistics();
    double margin = !switched && (platform.isTorus() || platform.grid().isEmpty()) ? gap + 10 : 14;
    // The switch runs under every row, and left of them if there are several.
    double beside = switched && ys.getMax() > 0 ? 22 : 0;
    double below = switched ? cableLength() + 6 : 0;
    double left = beside + margin + tileWidth() / 2 - xs.getMin();
    double top = margin + tileHeight() / 2 - ys.getMin();
    centres = raw.stream().map(point -> point.plus(left, top)).toList();
    extent =
        new Point(
            Math.ceil(xs.getMax() + left + tileWidth() / 2 + margin),
            Math.ceil(ys.getMax() + top + tileHeight() / 2 + margin + below));
  }

  private List<Point> inGrid(Grid grid) {
    return IntStream.range(0, grid.size())
        .mapToObj(
            tile ->
                new Point(
                    tile % grid.columns() * (tileWidth() + gap),
                    Math.floorDiv(tile, grid.columns()) * (tileHeight() + gap)))
        .toList();
  }

  private List<Point> onSwitch() {
    int tiles = platform.tiles().size();
    double across = tileWidth() + gap / 2;
    double down = tileHeight() + cableLength() + gap / 2 + 7;
    int most =
        (int) Math.max(MOST_IN_ONE_ROW, Math.round(Math.sqrt(ASPECT * tiles * down / across)));
    int rows = Math.floorDiv(tiles - 1, most) + 1;
    int columns = Math.floorDiv(tiles - 1, rows) + 1;
    return IntStream.range(0, tiles)
        .mapToObj(tile -> new Point(tile % columns * across, Math.floorDiv(tile, columns) * down))
        .toList();
  }

  private List<Point> inGraph(List<Point> layout) {
    double across = (tileWidth() + gap / 2) / GraphLayout.CLEARANCE;
    double down = (tileHeight() + gap * 0.7) / GraphLayout.CLEARANCE;
    return layout.stream().map(point -> new Point(point.x() * across, point.y() * down)).toList();
  }

  /** Returns whether tiles are small, and show codes instead of names. */
  boolean isCompact() {
    return size.compact();
  }

  double tileWidth() {
    return size.width();
  }

  double tileHeight() {
    return size.height();
  }

  /** Returns how far under a tile the middle of the switch lies. */
  double cableLength() {
    return size.compact() ? 23 : 38;
  }

  /** Returns the bottom right corner of the page. */
  Point extent() {
    return extent;
  }

  Point centre(int position) {
    return centres.get(position);
  }

  Route route(Link link) {
    int from = Math.min(platform.position(link.a()), platform.position(link.b()));
    int to = Math.max(platform.position(link.a()), platform.position(link.b()));
    return platform.grid().isPresent() ? straight(centre(from), centre(to)) : curved(from, to);
  }

  /** Joins facing edges, or for a link that wraps around, leaves the page at both. */
  private Route straight(Point first, Point second) {
    double right = Math.signum(second.x() - first.x());
    double down = Math.signum(second.y() - first.y());
    double dx = right * tileWidth() / 2;
    double dy = down * tileHeight() / 2;
    Point start = first.plus(dx, dy);
    Point end = second.plus(-dx, -dy);
    if (start.distance(end) < 2 * gap) {
      return new Route("M" + start + "L" + end, List.of(start.towards(end, 0.5)));
    }
    Point leaves = first.plus(-dx, -dy);
    Point left = leaves.plus(-right * gap, -down * gap);
    Point enters = second.plus(dx, dy);
    Point entered = enters.plus(right * gap, down * gap);
    return new Route(
        "M" + leaves + "L" + left + "M" + enters + "L" + entered,
        List.of(leaves.towards(left, 0.6), enters.towards(entered, 0.6)));
  }

  /** Bends around other tiles where it can, since a link behind one seems to end there. */
  private Route curved(int from, int to) {
    Point start = centre(from);
    Point end = centre(to);
    double across = tileHeight() / start.distance(end);
    boolean affordable = (long) centres.size() * platform.links().size() <= MOST_CHECKS_FOR_BENDS;
    Point middle = start.towards(end, 0.5);
    Point best = middle;
    int fewest = affordable ? Integer.MAX_VALUE : 0;
    for (int tried = 0; tried < BENDS.length && fewest > 0; tried++) {
      double bend = BENDS[tried] * across;
      Point control = middle.plus((start.y() - end.y()) * bend, (end.x() - start.x()) * bend);
      int hidden = hidden(from, control, to);
      if (hidden < fewest) {
        fewest = hidden;
        best = control;
      }
    }
    return new Route("M" + start + "Q" + best + " " + end, List.of(middle.towards(best, 0.5)));
  }

  /** Counts the points along a curve that are off the page or behind a third tile. */
  private int hidden(int from, Point control, int to) {
    int hidden = 0;
    for (int step = 1; step < 16; step++) {
      double t = step / 16.0;
      Point at = centre(from).towards(control, t).towards(control.towards(centre(to), t), t);
      if (at.x() < 0 || at.y() < 0 || at.x() > extent.x() || at.y() > extent.y()) {
        hidden += 2;
      }
      for (int tile = 0; tile < centres.size(); tile++) {
        if (tile != from
            && tile != to
            && Math.abs(centre(tile).x() - at.x()) < tileWidth() / 2 + 4
            && Math.abs(centre(tile).y() - at.y()) < tileHeight() / 2 + 4) {
          hidden++;
        }
      }
    }
    return hidden;
  }
}
