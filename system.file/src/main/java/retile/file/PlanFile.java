package retile.file;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import retile.api.model.Plan;

/** Reads a plan: a bare placement, or any object that holds one, such as a result. */
public final class PlanFile {
  private PlanFile() {}

  /**
   * Reads a plan in YAML or JSON. Its names are not checked against any system.
   *
   * @throws InputException if the file is not a plan
   */
  public static Plan read(Path path) {
    Value document = Documents.read(path);
    for (Value.Entry entry : document.entries("a plan")) {
      // An instance may be named "placement" too, but its value is a list.
      if (entry.key().text().equals("placement") && !(entry.value() instanceof Value.Sequence)) {
        return placement(entry.value(), "placement");
      }
    }
    for (Value.Entry entry : document.entries("a plan")) {
      if (entry.value() instanceof Value.Mapping) {
        String key = entry.key().text();
        String hint = NameHints.hint(key, List.of("placement"));
        throw entry
            .key()
            .error(
                NameHints.quote(key)
                    + " is neither an instance with its list of tiles nor a key of a plan"
                    + hint);
      }
    }
    return placement(document, "a plan");
  }

  static Plan placement(Value value, String what) {
    Map<String, List<String>> placement = new LinkedHashMap<>();
    for (Value.Entry entry : value.entries(what)) {
      String instance = Value.composed(entry.key().text());
      if (!entry.value().isAbsent()) {
        List<Value> tiles = entry.value().items("the tiles of " + NameHints.quote(instance));
        placement.put(instance, tiles.stream().map(tile -> tile.name("a tile")).toList());
      }
    }
    return new Plan(placement);
  }
}
