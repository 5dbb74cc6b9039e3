package retile.cli.operate;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import retile.api.model.Application;
import retile.api.model.Instance;
import retile.api.status.Epoch;
import retile.cluster.client.ClusterStatus;
import retile.file.Text;

/** The part of a status that says which needs of placed programs are no limits, and why. */
final class UnenforcedNeeds {
  /** By tile, and then by resource. */
  private final Map<String, Map<String, String>> reasons = new LinkedHashMap<>();

  UnenforcedNeeds(ClusterStatus survey) {
    survey
        .newest()
        .ifPresent(
            epoch ->
                survey
                    .reports()
                    .forEach(
                        (tile, report) ->
                            report
                                .unenforced()
                                .forEach(
                                    (resource, reason) -> {
                                      if (isNeeded(epoch, tile, resource)) {
                                        reasons
                                            .computeIfAbsent(tile, unused -> new LinkedHashMap<>())
                                            .put(resource, reason);
                                      }
                                    })));
  }

  /** Returns a line for each reason. */
  String text() {
    Map<String, Set<String>> tiles = new LinkedHashMap<>();
    Map<String, Set<String>> resources = new HashMap<>();
    reasons.forEach(
        (tile, own) ->
            own.forEach(
                (resource, reason) -> {
                  tiles.computeIfAbsent(reason, unused -> new LinkedHashSet<>()).add(tile);
                  resources.computeIfAbsent(reason, unused -> new TreeSet<>()).add(resource);
                }));
    StringBuilder text = new StringBuilder();
    tiles.forEach(
        (reason, names) ->
            text.append(
                    Text.printable(
                        "Needs of "
                            + String.join(" and ", resources.getOrDefault(reason, Set.of()))
                            + " are not enforced on "
                            + (names.size() == 1 ? "tile " : "tiles ")
                            + String.join(", ", names)
                            + ": "
                            + reason
                            + "."))
                .append('\n'));
    return text.isEmpty() ? "" : "\n" + text;
  }

  Map<String, Object> fields() {
    return reasons.isEmpty() ? Map.of() : Map.of("unenforced", reasons);
  }

  private static boolean isNeeded(Epoch epoch, String tile, String resource) {
    for (Application application : epoch.applications()) {
      for (Instance instance : application.instances()) {
        List<String> tiles = epoch.result().plan().tilesOf(instance.name());
        for (int node = 0; node < tiles.size() && application.program().isPresent(); node++) {
          if (tiles.get(node).equals(tile)
              && application.needsOf(application.nodes().get(node)).thousandths(resource) > 0) {
            return true;
          }
        }
      }
    }
    return false;
  }
}
