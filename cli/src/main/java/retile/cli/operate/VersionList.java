package retile.cli.operate;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import retile.api.status.AppliedVersion;
import retile.api.status.Epoch;
import retile.cluster.request.VersionText;
import retile.file.Text;
import retile.render.tile.UpdateText;

/**
 * A plan's versions for a person, and for a program.
 *
 * @param epoch the plan
 * @param texts by number, the versions that some tile could give
 */
record VersionList(Epoch epoch, Map<Integer, VersionText> texts) {
  /** Returns a plan's versions, oldest first. Before any update, that is the one in force. */
  static List<AppliedVersion> of(Epoch epoch) {
    return epoch.versions().all().isEmpty()
        ? List.of(new AppliedVersion(1, 0, AppliedVersion.Outcome.GOOD, ""))
        : epoch.versions().all();
  }

  String text() {
    List<List<String>> rows =
        new ArrayList<>(List.of(List.of("version", "applied", "outcome", "applications")));
    for (AppliedVersion version : of(epoch)) {
      rows.add(
          List.of(
              Integer.toString(version.number()),
              version.number() == 1 ? "at first" : "epoch " + version.epoch(),
              version.outcome().label().replace('-', ' ')
                  + (version.number() == epoch.versions().inForce() ? ", in force" : ""),
              summary(version)));
    }
    return Text.table("", rows)
        + UpdateText.of(epoch).map(note -> "\n" + Text.printable(note) + ".\n").orElse("");
  }

  Map<String, Object> fields() {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("version", epoch.versions().inForce());
    fields.put("versions", of(epoch).stream().map(this::fields).toList());
    return fields;
  }

  private Map<String, Object> fields(AppliedVersion version) {
    Map<String, Object> fields = UpdateText.fields(version);
    fields.put("epoch", Optional.of(version.epoch()).filter(applied -> version.number() > 1));
    fields.put("applications", textOf(version).map(text -> text.entries().keySet()));
    fields.put("changes", changes(version));
    return fields;
  }

  private String summary(AppliedVersion version) {
    return changes(version)
        .map(
            changes ->
                changes.entrySet().stream()
                    .filter(kind -> !kind.getValue().isEmpty())
                    .map(kind -> kind.getKey() + " " + Text.list(kind.getValue()))
                    .collect(Collectors.joining("; ")))
        .filter(Predicate.not(String::isEmpty))
        .or(
            () ->
                textOf(version)
                    .map(
                        text ->
                            text.entries().isEmpty() ? "none" : Text.list(text.entries().keySet())))
        .orElse("no tile that answers has it");
  }

  /** Compares a version with the last good one before it. */
  private Optional<Map<String, List<String>>> changes(AppliedVersion version) {
    return of(epoch).stream()
        .filter(
            each ->
                each.number() < version.number() && each.outcome() == AppliedVersion.Outcome.GOOD)
        .reduce((earlier, later) -> later)
        .flatMap(this::textOf)
        .flatMap(old -> textOf(version).map(next -> changes(old.entries(), next.entries())));
  }

  private static Map<String, List<String>> changes(
      Map<String, String> old, Map<String, String> next) {
    Map<String, List<String>> changes = new LinkedHashMap<>();
    changes.put("added", next.keySet().stream().filter(name -> !old.containsKey(name)).toList());
    changes.put(
        "changed",
        next.keySet().stream()
            .filter(name -> old.containsKey(name) && !Objects.equals(old.get(name), next.get(name)))
            .toList());
    changes.put("removed", old.keySet().stream().filter(name -> !next.containsKey(name)).toList());
    return changes;
  }

  private Optional<VersionText> textOf(AppliedVersion version) {
    return Optional.ofNullable(texts.get(version.number()));
  }
}
