package retile.tile.plan;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import retile.api.model.Application;
import retile.api.model.Instance;
import retile.api.status.AppliedVersion;
import retile.api.status.AppliedVersion.Outcome;
import retile.api.status.Order;
import retile.api.status.VersionHistory;

/**
 * What the tiles have agreed about updates. It names the earlier lists of applications but does not
 * hold them, since it travels in every view.
 *
 * @param history the last few versions
 * @param changed by name, each application whose new nodes must prove themselves, with the numbers
 *     of its replicas that were failing already. The failure of those is no reason to go back.
 * @param faults {@link View#faultCount} when the trial began
 */
public record UpdateState(VersionHistory history, Map<String, List<Integer>> changed, int faults) {
  /** The state before the first update. */
  public static final UpdateState NONE = new UpdateState(VersionHistory.NONE, Map.of(), 0);

  private static final int GOOD_KEPT = 5;

  /** These are counted apart, so that a run of bad updates pushes out no good version. */
  private static final int OTHERS_KEPT = 3;

  /** Copies the map. */
  public UpdateState {
    changed = Collections.unmodifiableMap(new TreeMap<>(changed));
  }

  /** Returns whether the applications in force may still be taken back. */
  public boolean isOnTrial() {
    return history.newestIs(Outcome.ON_TRIAL);
  }

  /** Returns whether the trial waits for an instance, and ends if that fails. */
  public boolean judges(Instance instance) {
    List<Integer> excused = changed.get(instance.application().name());
    return excused != null && isOnTrial() && !excused.contains(instance.replica());
  }

  /**
   * Returns the state once the plan of an epoch has replaced the applications {@code before}. What
   * was still on trial stays so.
   */
  UpdateState after(Order.Apply order, List<Application> before, long epoch) {
    if (order.applications().equals(before)) {
      return order.keep() && history.inForce() != history.lastGood()
          ? ended(Outcome.GOOD, "")
          : this;
    }
    Set<Application> old = new HashSet<>(before);
    Map<String, List<Integer>> unproven = isOnTrial() ? changed : Map.of();
    Map<String, List<Integer>> next = new TreeMap<>();
    for (Application application : order.applications()) {
      boolean canFail = application.component().isPresent() || application.program().isPresent();
      if (canFail
          && !order.keep()
          && (!old.contains(application) || unproven.containsKey(application.name()))) {
        next.put(application.name(), unproven.getOrDefault(application.name(), List.of()));
      }
    }
    List<AppliedVersion> versions = new ArrayList<>();
    if (history.all().isEmpty()) {
      versions.add(new AppliedVersion(1, epoch - 1, Outcome.GOOD, ""));
    }
    for (AppliedVersion each : history.all()) {
      versions.add(
          new AppliedVersion(
              each.number(),
              each.epoch(),
              each.outcome() == Outcome.ON_TRIAL ? Outcome.REPLACED : each.outcome(),
              ""));
    }
    versions.add(
        new AppliedVersion(
            versions.get(versions.size() - 1).number() + 1,
            epoch,
            next.isEmpty() ? Outcome.GOOD : Outcome.ON_TRIAL,
            ""));
    return new UpdateState(trimmed(versions), next, 0);
  }

  /**
   * Returns the state with an outcome for the newest version. One that has failed and stays in
   * force is still kept from the other replicas.
   */
  public UpdateState ended(Outcome outcome, String reason) {
    List<AppliedVersion> versions = new ArrayList<>(history.all());
    AppliedVersion newest = versions.remove(versions.size() - 1);
    versions.add(new AppliedVersion(newest.number(), newest.epoch(), outcome, reason));
    return new UpdateState(trimmed(versions), outcome == Outcome.FAILED ? changed : Map.of(), 0);
  }

  private static VersionHistory trimmed(List<AppliedVersion> versions) {
    Deque<AppliedVersion> kept = new ArrayDeque<>();
    int good = 0;
    int others = 0;
    for (int i = versions.size() - 1; i >= 0; i--) {
      if (versions.get(i).outcome() == Outcome.GOOD
          ? ++good <= GOOD_KEPT
          : ++others <= OTHERS_KEPT) {
        kept.push(versions.get(i));
      }
    }
    return new VersionHistory(List.copyOf(kept));
  }

  /**
   * Returns whether the trial that was under way in an earlier state may have been taken back
   * since.
   */
  public boolean mayHaveTakenBack(UpdateState earlier) {
    int tried = earlier.history.inForce();
    return earlier.isOnTrial()
        && (history.find(tried).isEmpty()
            || history.all().stream()
                .filter(each -> each.number() >= tried && each.outcome() != Outcome.REPLACED)
                .limit(1)
                .anyMatch(each -> each.outcome() == Outcome.TAKEN_BACK));
  }
}
