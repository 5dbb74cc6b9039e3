package retile.render.svg;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import retile.api.model.Platform;

/**
 * Places the tiles of any graph so that distances on the page follow hops, by stochastic descent on
 * the stress. The same graph always gets the same picture. One unit is the length of a link.
 */
final class GraphLayout {
  /** Time and memory grow with the square of this. */
  private static final int MOST_RELAXED = 1024;

  private static final int ROUNDS = 40;
  private static final int MOST_SPREADING_ROUNDS = 60;

  /** Along one axis at least, so that boxes of this size cannot overlap. */
  static final double CLEARANCE = 0.72;

  private final Platform platform;
  private final int size;
  private final double[] xs;
  private final double[] ys;

  private GraphLayout(Platform platform) {
    this.platform = platform;
    size = platform.tiles().size();
    xs = new double[size];
    ys = new double[size];
  }

  /** Returns each tile's centre, by position. */
  static List<Point> of(Platform platform) {
    GraphLayout layout = new GraphLayout(platform);
    layout.inRows();
    if (layout.size <= MOST_RELAXED) {
      layout.relax();
      layout.rotateLevel();
      layout.spread();
    }
    return IntStream.range(0, layout.size)
        .mapToObj(tile -> new Point(layout.xs[tile], layout.ys[tile]))
        .toList();
  }

  private void inRows() {
    int columns = (int) Math.ceil(Math.sqrt(size));
    for (int tile = 0; tile < size; tile++) {
      xs[tile] = tile % columns;
      ys[tile] = Math.floorDiv(tile, columns);
    }
  }

  private void relax() {
    int[][] hops = IntStream.range(0, size).mapToObj(this::hopsFrom).toArray(int[][]::new);
    int farthest = Arrays.stream(hops).flatMapToInt(Arrays::stream).max().orElse(0) + 1;
    SplittableRandom random = new SplittableRandom(1);
    Arrays.setAll(xs, tile -> random.nextDouble());
    Arrays.setAll(ys, tile -> random.nextDouble());
    double first = (double) farthest * farthest;
    long draws = Math.max(2_000, (long) size * size / 2);
    for (int round = 0; round < ROUNDS; round++) {
      double step = first * StrictMath.pow(0.01 / first, round / (ROUNDS - 1.0));
      for (long draw = 0; draw < draws; draw++) {
        int a = random.nextInt(size);
        int b = random.nextInt(size);
        if (a != b) {
          // Parts that no path joins keep just beyond the longest path.
          double wanted = hops[a][b] < 0 ? farthest : hops[a][b];
          pull(a, b, wanted, Math.min(1, step / (wanted * wanted)));
        }
      }
    }
  }

  private void pull(int a, int b, double wanted, double strength) {
    double dx = xs[a] - xs[b];
    double dy = ys[a] - ys[b];
    double length = Math.max(1e-9, Math.sqrt(dx * dx + dy * dy));
    double share = strength * (length - wanted) / (2 * length);
    xs[a] -= share * dx;
    ys[a] -= share * dy;
    xs[b] += share * dx;
    ys[b] += share * dy;
  }

  private int[] hopsFrom(int source) {
    int[] hops = new int[size];
    Arrays.fill(hops, -1);
    hops[source] = 0;
    Queue<Integer> reached = new ArrayDeque<>(List.of(source));
    while (!reached.isEmpty()) {
      int tile = reached.remove();
      for (int next : platform.neighbours(tile)) {
        if (hops[next] < 0) {
          hops[next] = hops[tile] + 1;
          reached.add(next);
        }
      }
    }
    return hops;
  }

  /** Turns the longest axis level, with the first tile on the left. */
  private void rotateLevel() {
    double meanX = Arrays.stream(xs).average().orElse(0);
    double meanY = Arrays.stream(ys).average().orElse(0);
    double skew = 0;
    double stretch = 0;
    for (int tile = 0; tile < size; tile++) {
      xs[tile] -= meanX;
      ys[tile] -= meanY;
      skew += 2 * xs[tile] * ys[tile];
      stretch += xs[tile] * xs[tile] - ys[tile] * ys[tile];
    }
    double angle = StrictMath.atan2(skew, stretch) / 2;
    double cos = StrictMath.cos(angle);
    double sin = StrictMath.sin(angle);
    double facing = xs[0] * cos + ys[0] * sin > 0 ? -1 : 1;
    for (int tile = 0; tile < size; tile++) {
      double x = xs[tile];
      xs[tile] = facing * (x * cos + ys[tile] * sin);
      ys[tile] = ys[tile] * cos - x * sin;
    }
  }

  /** Separates tiles that overlap, and enlarges the whole whenever that alone does not settle. */
  private void spread() {
    for (int round = 1; separateOverlaps(); round++) {
      if (round % MOST_SPREADING_ROUNDS == 0) {
        Arrays.setAll(xs, tile -> xs[tile] * 1.15);
        Arrays.setAll(ys, tile -> ys[tile] * 1.15);
      }
    }
  }

  private boolean separateOverlaps() {
    boolean moved = false;
    for (int a = 0; a < size; a++) {
      for (int b = 0; b < a; b++) {
        double dx = xs[a] - xs[b];
        double dy = ys[a] - ys[b];
        if (Math.abs(dx) < CLEARANCE && Math.abs(dy) < CLEARANCE) {
          double[] axis = Math.abs(dx) > Math.abs(dy) ? xs : ys;
          double apart = axis[a] - axis[b];
          double push = Math.copySign(CLEARANCE * 1.1 - Math.abs(apart), apart) / 2;
          axis[a] += push;
          axis[b] -= push;
          moved = true;
        }
      }
    }
    return moved;
  }
}
