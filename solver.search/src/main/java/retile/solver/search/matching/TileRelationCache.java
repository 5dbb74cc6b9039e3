package retile.solver.search.matching;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import retile.api.solver.Reach;
import retile.solver.search.core.SearchModel;

/** The relations between tiles that patterns have asked for, each made once. */
final class TileRelationCache {
  private final SearchModel model;
  private final Map<List<Object>, TileRelation> made = new HashMap<>();

  TileRelationCache(SearchModel model) {
    this.model = model;
  }

  /**
   * Returns the relation of a reach or, if {@code shared} is above 0, the relation of tiles with at
   * least that many partners in common.
   */
  TileRelation of(Reach reach, int shared) {
    List<Object> key = List.of(reach, shared);
    TileRelation relation = made.get(key);
    if (relation == null) {
      relation =
          shared == 0
              ? new TileRelation(model, model.reach(reach)::from)
              : of(reach, 0).sharing(shared);
      made.put(key, relation);
    }
    return relation;
  }
}
