package retile.tile.plan;

import java.util.List;

/**
 * What has been done about an application whose nodes keep failing.
 *
 * @param tiles where its nodes have failed and are not placed, ascending
 * @param rounds how often it has tried one tile after the other in vain
 * @param paused whether a round has just ended, so that it stays where it is for a while
 */
public record Avoidance(List<Integer> tiles, int rounds, boolean paused) {
  /** Stands for an application that the view does not list. */
  public static final Avoidance NONE = new Avoidance(List.of(), 0, false);

  /** Sorts the tiles. */
  public Avoidance {
    tiles = tiles.stream().distinct().sorted().toList();
    paused &= rounds > 0;
  }
}
