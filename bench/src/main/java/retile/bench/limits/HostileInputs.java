package retile.bench.limits;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** System files that each make one part of a solve as costly as it can be on a square mesh. */
final class HostileInputs {
  private static final List<String> SHAPES = List.of("1x1", "1x2", "1x3", "2x2", "2x3");

  private final int side;
  private final int tiles;

  private HostileInputs(int side) {
    this.side = side;
    tiles = side * side;
  }

  /** Returns the files' texts by name. */
  static Map<String, String> onMesh(int side) {
    return new HostileInputs(side).all();
  }

  private Map<String, String> all() {
    Map<String, String> files = new LinkedHashMap<>();
    files.put("crowded", system("", crowd()));
    files.put("four instances a tile", system("", replicated(4 * tiles, "")));
    files.put("all allocators", system("", replicated(tiles, ", allocator: true")));
    files.put("one large grid", system("", List.of(grid("a", side - 1, ""))));
    files.put("large grids, far hops", system("", far()));
    files.put("pairs across the mesh", system(halves(), across()));
    files.put("a zone a tile", system(zones(), replicated(tiles, ", spread: true")));
    files.put("odd rings", system("", each(side / 2, ring -> ring(5 + 2 * ring))));
    return files;
  }

  private String system(String platform, List<String> applications) {
    return String.format(
        Locale.ROOT,
        "platform:\n  mesh: %dx%d\n%sapplications:\n- %s\nfaults: {tiles: [%d]}\n",
        side,
        side,
        platform,
        String.join("\n- ", applications),
        tiles / 2 + side / 2);
  }

  private List<String> crowd() {
    List<String> applications = new ArrayList<>(replicated(3, ", allocator: true"));
    applications.addAll(
        each(
            tiles / 3,
            number ->
                String.format(
                    Locale.ROOT,
                    "{name: c%d, grid: %s, oriented: %b}",
                    number,
                    SHAPES.get(number % SHAPES.size()),
                    number % 2 == 0)));
    return applications;
  }

  private List<String> far() {
    return each(4, number -> grid("a" + number, side / 2, ", max-hops: " + (side - number)));
  }

  private String halves() {
    return "  tile-types: {top: %s, bottom: %s}\n"
        .formatted(
            each(tiles / 4, tile -> "" + (1 + tile)), each(tiles / 4, t -> "" + (tiles - t)));
  }

  private List<String> across() {
    String rules = ", grid: 1x2, node-types: {top: [1], bottom: [2]}, max-hops: " + 2 * side;
    return replicated(tiles / 4, rules);
  }

  private String zones() {
    List<String> zones =
        each(tiles, tile -> String.format(Locale.ROOT, "z%d: [%d]", tile, 1 + tile));
    return "  zones: {" + String.join(", ", zones) + "}\n";
  }

  private static String ring(int length) {
    return String.format(
        Locale.ROOT,
        "{name: ring%d, nodes: %s, links: %s}",
        length,
        each(length, node -> "n" + node),
        each(length, node -> String.format(Locale.ROOT, "[n%d, n%d]", node, (node + 1) % length)));
  }

  private static String grid(String name, int size, String rules) {
    return String.format(Locale.ROOT, "{name: %s, grid: %dx%d%s}", name, size, size, rules);
  }

  /** Splits the instances over as many applications as the limit on replicas needs. */
  private static List<String> replicated(int instances, String rules) {
    int replicas = Math.min(instances, 4096);
    return each(
        instances / replicas,
        number ->
            String.format(Locale.ROOT, "{name: a%d, replicas: %d%s}", number, replicas, rules));
  }

  private static List<String> each(int count, IntFunction<String> item) {
    return IntStream.range(0, count).mapToObj(item).toList();
  }
}
