package retile.render.tile;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import retile.api.status.AppliedVersion;
import retile.api.status.Epoch;
import retile.api.status.VersionHistory;

/** What a plan says of the last update. */
public final class UpdateText {
  private UpdateText() {}

  /**
   * Returns a sentence without its stop, if the update is under way or has failed. It may have
   * control characters.
   */
  public static Optional<String> of(Epoch epoch) {
    VersionHistory versions = epoch.versions();
    return versions.newestIs(AppliedVersion.Outcome.GOOD)
        ? Optional.empty()
        : versions
            .describe()
            .map(
                clause ->
                    (versions.newestIs(AppliedVersion.Outcome.ON_TRIAL)
                            ? "An update is under way: "
                            : "The last update failed: ")
                        + ProgramOutput.plain(clause));
  }

  /** Returns the fields of a version in JSON, in a map that the caller may add to. */
  public static Map<String, Object> fields(AppliedVersion version) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("version", version.number());
    fields.put("epoch", version.epoch());
    fields.put("outcome", version.outcome().label());
    fields.put(
        "reason",
        Optional.of(ProgramOutput.plain(version.reason())).filter(reason -> !reason.isEmpty()));
    return fields;
  }
}
