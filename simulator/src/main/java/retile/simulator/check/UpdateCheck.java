package retile.simulator.check;

import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import retile.api.model.Application;
import retile.api.status.AppliedVersion;
import retile.api.status.AppliedVersion.Outcome;
import retile.api.status.Epoch;
import retile.api.status.Order;
import retile.file.Durations;
import retile.simulator.virtual.VirtualRun;

/** Demands that a bad update is taken back to the last good version, and that no other is. */
final class UpdateCheck {
  private final Consumer<InvariantViolation> violations;

  /** The applications that have changed since the last version whose trial ended. */
  private final Set<String> changed = new HashSet<>();

  /**
   * The applications that have ever failed outside a trial, and so may count as failing already.
   */
  private final Set<String> troubled = new HashSet<>();

  private final Set<List<Application>> kept = new HashSet<>();
  private List<Application> good = List.of();
  private boolean changedNodeFailed;
  private @Nullable Epoch newest;

  UpdateCheck(Consumer<InvariantViolation> violations) {
    this.violations = violations;
  }

  /** Returns whether every node of an application fails soon after its start. */
  static boolean isBad(Application application) {
    return application.settings().containsKey(VirtualRun.FAILS_AFTER);
  }

  static boolean takesBack(Epoch before, Epoch next) {
    return before.versions().newestIs(Outcome.ON_TRIAL)
        && next.versions().newestIs(Outcome.TAKEN_BACK);
  }

  void onOrder(Order order) {
    if (order instanceof Order.Apply apply && apply.keep()) {
      kept.add(apply.applications());
    }
  }

  void onFailure(Application application) {
    if (changed.contains(application.name())) {
      changedNodeFailed = true;
    } else if (newest != null && newest.applications().contains(application)) {
      troubled.add(application.name());
    }
  }

  /**
   * Returns the applications on trial, if none of them may be excused for having failed before. The
   * trial must then end once they can all start.
   */
  List<Application> strictlyOnTrial() {
    return newest == null || !Collections.disjoint(changed, troubled)
        ? List.of()
        : newest.applications().stream().filter(each -> changed.contains(each.name())).toList();
  }

  void onCommit(Epoch next) {
    Epoch before = newest;
    newest = next;
    if (before != null
        && before.number() + 1 == next.number()
        && before.versions().newestIs(Outcome.ON_TRIAL)) {
      checkOutcome(before, next);
    }
    if (before != null && next.versions().newestIs(Outcome.ON_TRIAL)) {
      next.applications().stream()
          .filter(each -> !before.applications().contains(each))
          .forEach(each -> changed.add(each.name()));
    } else {
      changed.clear();
      changedNodeFailed = false;
      good = next.versions().inForce() == next.versions().lastGood() ? next.applications() : good;
    }
    for (Application application : next.applications()) {
      if (next.avoided().containsKey(application.name())
          || application.instances().stream().anyMatch(each -> next.held().contains(each.name()))) {
        onFailure(application);
      }
    }
  }

  private void checkOutcome(Epoch before, Epoch next) {
    AppliedVersion tried = before.versions().newest().orElseThrow();
    Outcome outcome = next.versions().find(tried.number()).orElseThrow().outcome();
    if ((outcome == Outcome.TAKEN_BACK || outcome == Outcome.FAILED) && !changedNodeFailed) {
      report(next, "gives up an update although none of its nodes has failed");
    } else if (outcome == Outcome.TAKEN_BACK && !next.applications().equals(good)) {
      report(next, "goes back to applications that are not the last good ones");
    } else if (outcome == Outcome.GOOD && !kept.contains(next.applications())) {
      next.applications().stream()
          .filter(
              each ->
                  changed.contains(each.name())
                      && !troubled.contains(each.name())
                      && failsAtOnce(each))
          .flatMap(each -> each.instances().stream())
          .filter(each -> !before.result().plan().tilesOf(each.name()).isEmpty())
          .findFirst()
          .ifPresent(
              bad -> report(next, "keeps an update although " + bad.name() + " fails at once"));
    }
  }

  /**
   * Returns whether an application's nodes fail well within the time in which they must prove
   * themselves.
   */
  static boolean failsAtOnce(Application application) {
    return isBad(application)
        && (application.program().isPresent() || application.component().isPresent())
        && Durations.parse(application.settings().getOrDefault(VirtualRun.FAILS_AFTER, "0"))
                .toMillis()
            <= (application.program().isPresent() ? 2_000 : 500);
  }

  private void report(Epoch epoch, String what) {
    violations.accept(
        new InvariantViolation(
            Invariant.BAD_UPDATE_UNDONE, "epoch " + epoch.number() + " " + what));
  }
}
