package retile.api.status;

import java.util.List;
import java.util.Optional;

/**
 * The last few versions of the applications.
 *
 * @param all oldest first. It is empty until the first update, and then has a good version at
 *     least.
 */
public record VersionHistory(List<AppliedVersion> all) {
  /** The history of applications that no order has changed. They are version 1. */
  public static final VersionHistory NONE = new VersionHistory(List.of());

  /** Copies the list. */
  public VersionHistory {
    all = List.copyOf(all);
  }

  /** Returns the version that was applied last, whatever has become of it. */
  public Optional<AppliedVersion> newest() {
    return all.isEmpty() ? Optional.empty() : Optional.of(all.get(all.size() - 1));
  }

  /** Returns a version, if it is still kept. */
  public Optional<AppliedVersion> find(int number) {
    return all.stream().filter(version -> version.number() == number).findFirst();
  }

  /** Returns whether the newest version has an outcome. */
  public boolean newestIs(AppliedVersion.Outcome outcome) {
    return !all.isEmpty() && all.get(all.size() - 1).outcome() == outcome;
  }

  /** Returns the number of the version that is in force. */
  public int inForce() {
    return newestIs(AppliedVersion.Outcome.TAKEN_BACK)
        ? lastGood()
        : newest().map(AppliedVersion::number).orElse(1);
  }

  /** Returns the number of the newest good version. */
  public int lastGood() {
    return all.stream()
        .filter(version -> version.outcome() == AppliedVersion.Outcome.GOOD)
        .mapToInt(AppliedVersion::number)
        .max()
        .orElse(1);
  }

  /**
   * Says what has become of the newest version, as a clause for a person. Nothing before the first
   * update.
   */
  public Optional<String> describe() {
    return newest()
        .map(
            version ->
                "version "
                    + version.number()
                    + switch (version.outcome()) {
                      case ON_TRIAL -> " is on trial";
                      case GOOD, REPLACED -> " is good";
                      case TAKEN_BACK ->
                          " was taken back, and version "
                              + inForce()
                              + " is in force again: "
                              + version.reason();
                      case FAILED -> " has failed, but stays in force: " + version.reason();
                    });
  }
}
