package retile.allocation.index;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import retile.api.model.Faults;
import retile.api.model.Link;
import retile.api.model.Platform;
import retile.api.model.Problem;

/** The region and its live links, by position. */
final class RegionGraph {
  static final int[] NONE = {};

  private final Platform platform;
  private final BitSet region = new BitSet();
  private final BitSet hosts;
  private final int[][] neighbours;

  RegionGraph(Problem problem, List<IndexEntry.PreviousPlacement> origins) {
    platform = problem.platform();
    neighbours = liveLinks(problem.faults());
    BitSet areasAlone = new BitSet();
    if (platform.isShared()) {
      areasAlone.set(0, neighbours.length);
      areasAlone.andNot(tiles(problem.faults().tiles()));
      areasAlone.andNot(tiles(problem.cordoned()));
    }
    chooseRegion(origins, areasAlone);
    for (int tile = region.nextClearBit(0);
        tile < neighbours.length;
        tile = region.nextClearBit(tile + 1)) {
      neighbours[tile] = NONE;
    }
    hosts = (BitSet) region.clone();
    hosts.andNot(tiles(problem.cordoned()));
  }

  Platform platform() {
    return platform;
  }

  /** Returns the region; not a copy. */
  BitSet region() {
    return region;
  }

  /** Returns the tiles that can take a node; not a copy. */
  BitSet hosts() {
    return hosts;
  }

  /** Returns each tile's neighbours, ascending; not a copy. */
  int[][] neighbours() {
    return neighbours;
  }

  /** Returns the neighbours, ascending, of those tiles that have live links of one type. */
  Map<Integer, int[]> neighbours(String linkType) {
    Set<Link> typed = platform.linkTypes().getOrDefault(linkType, Set.of());
    long[] arcs = new long[2 * typed.size()];
    int count = 0;
    for (Link link : typed) {
      long a = platform.position(link.a());
      long b = platform.position(link.b());
      if (Arrays.binarySearch(neighbours[(int) a], (int) b) >= 0) {
        arcs[count++] = a << Integer.SIZE | b;
        arcs[count++] = b << Integer.SIZE | a;
      }
    }
    Arrays.sort(arcs, 0, count);
    Map<Integer, int[]> rows = new HashMap<>();
    for (int start = 0; start < count; ) {
      int from = (int) (arcs[start] >> Integer.SIZE);
      int end = start;
      while (end < count && arcs[end] >> Integer.SIZE == from) {
        end++;
      }
      int[] row = new int[end - start];
      for (int at = 0; at < row.length; at++) {
        row[at] = (int) arcs[start++];
      }
      rows.put(from, row);
    }
    return rows;
  }

  /** Returns the positions of those names that the platform has. */
  BitSet tiles(Collection<String> names) {
    BitSet tiles = new BitSet();
    for (String name : names) {
      int tile = platform.position(name);
      if (tile >= 0) {
        tiles.set(tile);
      }
    }
    return tiles;
  }

  private int[][] liveLinks(Faults faults) {
    BitSet faulty = tiles(faults.tiles());
    BitSet affected = ends(faults.links());
    int[][] rows = new int[platform.tiles().size()][];
    for (int tile = 0; tile < rows.length; tile++) {
      rows[tile] = platform.neighbours(tile);
    }
    for (int tile = faulty.nextSetBit(0); tile >= 0; tile = faulty.nextSetBit(tile + 1)) {
      for (int neighbour : rows[tile]) {
        affected.set(neighbour);
      }
      rows[tile] = NONE;
    }
    for (int tile = affected.nextSetBit(0); tile >= 0; tile = affected.nextSetBit(tile + 1)) {
      int from = tile;
      rows[from] =
          filter(rows[from], to -> !faulty.get(to) && !faults.links().contains(link(from, to)));
    }
    return rows;
  }

  /** Merges tiles into areas, each known by its earliest tile, and keeps the best. */
  private void chooseRegion(List<IndexEntry.PreviousPlacement> origins, BitSet areasAlone) {
    int[] area = new int[neighbours.length];
    for (int tile = 0; tile < area.length; tile++) {
      area[tile] = tile;
      for (int neighbour : neighbours[tile]) {
        if (neighbour < tile) {
          int mine = root(area, tile);
          int theirs = root(area, neighbour);
          area[Math.max(mine, theirs)] = Math.min(mine, theirs);
        }
      }
    }
    int[] sizes = new int[area.length];
    for (int tile = 0; tile < area.length; tile++) {
      area[tile] = area[area[tile]];
      sizes[area[tile]]++;
    }
    int[] allocators = new int[area.length];
    for (IndexEntry.PreviousPlacement origin : origins) {
      if (origin.allocatorTile() >= 0) {
        allocators[area[origin.allocatorTile()]]++;
      }
    }
    boolean largest = platform.onSplit() == Platform.OnSplit.LARGEST;
    int[] first = largest ? sizes : allocators;
    int[] second = largest ? allocators : sizes;
    int best = -1;
    for (int each = 0; each < area.length; each++) {
      if ((sizes[each] >= 2 || (sizes[each] == 1 && areasAlone.get(each)))
          && (best < 0
              || first[each] > first[best]
              || (first[each] == first[best] && second[each] > second[best]))) {
        best = each;
      }
    }
    for (int tile = area.length - 1; tile >= 0; tile--) {
      if (area[tile] == best) {
        region.set(tile);
      }
    }
  }

  private static int root(int[] area, int tile) {
    int root = tile;
    while (area[root] != root) {
      area[root] = area[area[root]];
      root = area[root];
    }
    return root;
  }

  private BitSet ends(Set<Link> links) {
    List<String> names = new ArrayList<>();
    for (Link link : links) {
      names.add(link.a());
      names.add(link.b());
    }
    return tiles(names);
  }

  private Link link(int from, int to) {
    return new Link(platform.tiles().get(from), platform.tiles().get(to));
  }

  private static int[] filter(int[] row, IntPredicate keep) {
    int[] kept = new int[row.length];
    int size = 0;
    for (int tile : row) {
      if (keep.test(tile)) {
        kept[size++] = tile;
      }
    }
    return Arrays.copyOf(kept, size);
  }
}
