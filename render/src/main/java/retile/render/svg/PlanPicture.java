package retile.render.svg;

import java.util.List;
import java.util.Set;
import retile.api.model.Plan;
import retile.api.model.Problem;

/**
 * What a picture shows.
 *
 * @param problem the platform, the applications, the faults and the cordons
 * @param plan where instances run
 * @param region the tiles in use; other healthy ones are isolated
 * @param blamed the faulty tiles that gave wrong outputs
 * @param notes paragraphs to go under the key; the first is also the title
 */
public record PlanPicture(
    Problem problem, Plan plan, Set<String> region, Set<String> blamed, List<String> notes) {
  /** Returns how a tile looks if it holds no node. */
  TileStyle style(String tile) {
    if (problem.faults().tiles().contains(tile)) {
      return blamed.contains(tile) ? TileStyle.BLAMED : TileStyle.FAULTY;
    }
    if (!region.contains(tile)) {
      return TileStyle.ISOLATED;
    }
    return problem.cordoned().contains(tile) ? TileStyle.CORDONED : TileStyle.FREE;
  }
}
