package retile.render.text;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import retile.allocation.explain.Reason;
import retile.api.allocation.Result;
import retile.api.allocation.Score;
import retile.api.model.Instance;
import retile.api.model.Problem;
import retile.file.Text;

/** A result for a person: the drawing, what moved, what was dropped and why. */
public final class PlanReport {
  private PlanReport() {}

  /** Returns the report's lines, each with its end. */
  public static String of(
      Problem problem, Result result, Set<String> region, List<Reason> reasons) {
    List<List<String>> moved = new ArrayList<>();
    List<List<String>> started = new ArrayList<>();
    boolean first = problem.previous().placement().isEmpty();
    for (Instance instance : problem.instances()) {
      List<String> now = result.plan().tilesOf(instance.name());
      List<String> before = problem.previous().tilesOf(instance.name());
      if (now.isEmpty() || now.equals(before)) {
        continue;
      }
      if (before.size() == now.size()) {
        moved.add(List.of(instance.name(), Text.list(before), "->", Text.list(now)));
      } else {
        started.add(List.of(instance.name(), Text.list(now)));
      }
    }
    List<List<String>> dropped =
        reasons.stream().map(reason -> List.of(reason.instance(), reason.detail())).toList();
    return Drawing.of(problem, result.plan(), region)
        + section(first ? "Placed" : "Started", started)
        + section("Moved", moved)
        + section("Dropped", dropped)
        + String.format(
            Locale.ROOT,
            "\n%s\n%s (%s, %.1f ms).\n",
            score(problem, result.score()) + ".",
            result.optimal() ? "Proven best" : "Valid, but not proven best: time ran out",
            result.solver(),
            result.millis());
  }

  /** Returns a score in a few words. */
  public static String score(Problem problem, Score score) {
    int instances = problem.instances().size();
    return (instances - score.dropped().size())
        + " of "
        + Text.count(instances, "instance")
        + " running, "
        + Text.count(score.moves(), "move")
        + ", distance "
        + score.distance()
        + (score.crowding().isPresent() ? ", crowding " + score.crowding().getAsLong() : "");
  }

  private static String section(String title, List<List<String>> rows) {
    return rows.isEmpty() ? "" : "\n" + title + ":\n" + Text.table("  ", rows);
  }
}
