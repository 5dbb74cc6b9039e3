package retile.simulator.chaos;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import retile.file.InputException;
import retile.file.ScenarioWriter;
import retile.file.SystemFile;
import retile.scenario.Action;
import retile.scenario.Scenario;
import retile.scenario.ScenarioStep;
import retile.simulator.check.InvariantViolation;

/** Takes steps, and then targets, out of a failing history for as long as it fails the same way. */
final class Shrinker {
  private Scenario scenario;
  private InvariantViolation violation;

  private Shrinker(Scenario scenario, InvariantViolation violation) {
    this.scenario = scenario;
    this.violation = violation;
  }

  static Chaos.FailedHistory shrink(int number, Scenario scenario, InvariantViolation violation) {
    Shrinker shrinker = new Shrinker(scenario, violation);
    for (boolean shrunk = true; shrunk; ) {
      shrunk = false;
      for (int index = shrinker.scenario.steps().size() - 1; index >= 0; index--) {
        shrunk |= shrinker.shrinkStep(index);
      }
    }
    return new Chaos.FailedHistory(number, shrinker.scenario, shrinker.violation);
  }

  private boolean shrinkStep(int index) {
    if (stillFails(index, List.of())) {
      return true;
    }
    ScenarioStep step = scenario.steps().get(index);
    return smaller(step.action()).stream()
        .anyMatch(action -> stillFails(index, List.of(new ScenarioStep(step.at(), action))));
  }

  private boolean stillFails(int index, List<ScenarioStep> replacement) {
    List<ScenarioStep> steps = new ArrayList<>(scenario.steps());
    steps.remove(index);
    steps.addAll(index, replacement);
    Scenario candidate = new Scenario(scenario.system(), steps, scenario.until(), scenario.seed());
    if (!isReadable(candidate)) {
      return false;
    }
    Optional<InvariantViolation> found =
        Chaos.play(candidate)
            .violation()
            .filter(other -> other.invariant() == violation.invariant());
    if (found.isPresent()) {
      scenario = candidate;
      violation = found.get();
    }
    return found.isPresent();
  }

  /** A step may name a tile or an instance that only an earlier one declares. */
  private static boolean isReadable(Scenario candidate) {
    try {
      SystemFile.parse("history", ScenarioWriter.toYaml(candidate));
      return true;
    } catch (InputException undeclared) {
      return false;
    }
  }

  private static List<Action> smaller(Action action) {
    if (action instanceof Action.Crash crash) {
      return lessOne(crash.targets(), rest -> new Action.Crash(rest, crash.state()));
    } else if (action instanceof Action.Recover recover) {
      return lessOne(recover.targets(), Action.Recover::new);
    } else if (action instanceof Action.Corrupt corrupt) {
      return lessOne(corrupt.targets(), rest -> new Action.Corrupt(rest, corrupt.rate()));
    } else if (action instanceof Action.Partition split) {
      return lessOne(
          split.targets(), rest -> new Action.Partition(rest, split.blocks(), split.bridge()));
    }
    return action instanceof Action.Cut cut ? lessOne(cut.links(), Action.Cut::new) : List.of();
  }

  private static <T> List<Action> lessOne(List<T> items, Function<List<T>, Action> make) {
    return items.size() < 2
        ? List.of()
        : items.stream()
            .map(left -> make.apply(items.stream().filter(item -> !item.equals(left)).toList()))
            .toList();
  }
}
