package retile.cli.operate;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import retile.api.allocation.Result;
import retile.api.model.Application;
import retile.api.model.Plan;
import retile.api.model.Renames;
import retile.api.status.Epoch;
import retile.file.Text;

/** What one plan changes of another, for a person. */
final class Moves {
  private Moves() {}

  /**
   * Returns a line for each instance that is renamed, starts, moves, stops, is dropped or is held
   * back.
   */
  static String between(
      Epoch earlier, List<Application> applications, Result after, List<String> held) {
    Renames renames = Renames.between(earlier.applications(), applications);
    Plan old = earlier.result().plan();
    Plan before = renames.carry(old);
    Set<String> instances = new LinkedHashSet<>(after.plan().placement().keySet());

    instances.addAll(before.placement().keySet());
    instances.addAll(after.score().dropped());
    List<List<String>> rows = new ArrayList<>();
    old.placement()
        .forEach(
            (instance, tiles) -> {
              Optional<String> name = renames.of(instance);
              if (name.isPresent() && !name.get().equals(instance)) {
                rows.add(List.of("rename", instance, "to " + name.get()));
              } else if (name.isEmpty() && !tiles.equals(before.placement().get(instance))) {
                // Another instance takes its name, and the lines below are about that one.
                rows.add(List.of("stop", instance, "on " + Text.list(tiles)));
              }
            });
    for (String instance : instances) {
      List<String> from = before.tilesOf(instance);
      List<String> to = after.plan().tilesOf(instance);
      if (after.score().dropped().contains(instance)) {
        String verb = held.contains(instance) ? "hold back" : "drop";
        rows.add(List.of(verb, instance, from.isEmpty() ? "" : "from " + Text.list(from)));
      } else if (to.isEmpty()) {
        rows.add(List.of("stop", instance, "on " + Text.list(from)));
      } else if (from.isEmpty()) {
        rows.add(List.of("start", instance, "on " + Text.list(to)));
      } else if (!from.equals(to)) {
        rows.add(List.of("move", instance, Text.list(from) + " -> " + Text.list(to)));
      }
    }
    return rows.isEmpty() ? "Nothing moves.\n" : Text.table("", rows);
  }
}
