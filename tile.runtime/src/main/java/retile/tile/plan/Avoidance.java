package retile.tile.plan;

import java.util.List;

/**
 * What has been done about an application whose nodes keep failing.
 *
 * @param tiles where its nodes have failed and are not placed, ascending
 * @param rounds how often it has tried one tile after the other in vain
 * @param paused whether a round has just ended, so that it stays where it is for a while
 * @param freeTilesOnly whether the plan moves a node that has never worked, which on tiles that are
 *     not shared must keep off those of other applications
 */
public record Avoidance(List<Integer> tiles, int rounds, boolean paused, boolean freeTilesOnly) {
  /** Stands for an application that the view does not list. */
  public static final Avoidance NONE = new Avoidance(List.of(), 0, false, false);

  /** Sorts the tiles. */
  public Avoidance {
    tiles = tiles.stream().distinct().sorted().toList();
    paused &= rounds > 0;
  }

  /**
   * Returns this avoidance for an ordinary plan, which keeps the application off some tiles and no
   * others.
   */
  public Avoidance withOnly(List<Integer> avoided) {
    return new Avoidance(avoided, rounds, paused, false);
  }
}
