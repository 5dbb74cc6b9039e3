package retile.render.tile;

import java.util.ArrayList;
import java.util.List;
import retile.api.model.Faults;
import retile.api.model.Link;
import retile.api.model.Platform;
import retile.api.model.Problem;

/**
 * The state of one tile's links.
 *
 * @param live the tiles that it has a live link to
 * @param cut the tiles that it has a cut link to
 */
public record TileLinks(List<String> live, List<String> cut) {
  /** Returns the links of the tile at a position. */
  public static TileLinks of(Problem problem, int position) {
    List<String> tiles = problem.platform().tiles();
    Faults faults = problem.faults();
    String tile = tiles.get(position);
    List<String> live = new ArrayList<>();
    List<String> cut = new ArrayList<>();
    for (int neighbour : problem.platform().neighbours(position)) {
      String other = tiles.get(neighbour);
      if (faults.links().contains(new Link(tile, other))) {
        cut.add(other);
      } else if (!faults.tiles().contains(tile) && !faults.tiles().contains(other)) {
        live.add(other);
      }
    }
    return new TileLinks(List.copyOf(live), List.copyOf(cut));
  }

  /**
   * Returns whether a platform is shown as machines on a switch, because it links every pair. Two
   * tiles with their one link listed are shown with that link, and a mesh or torus as it is.
   */
  public static boolean areSwitched(Platform platform) {
    long tiles = platform.tiles().size();
    return platform.linksAll()
        || (platform.grid().isEmpty()
            && tiles > 2
            && platform.links().size() == tiles * (tiles - 1) / 2);
  }

  /** Returns whether cuts have left the tile with no live link. */
  public boolean isCutOff() {
    return live.isEmpty() && !cut.isEmpty();
  }
}
