package retile.cli.operate;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.Function;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import retile.allocation.PlanAllocation;
import retile.allocation.balance.Rebalancer;
import retile.api.allocation.Result;
import retile.api.allocation.Verdict;
import retile.api.model.Plan;
import retile.api.model.Platform;
import retile.api.model.Problem;
import retile.api.status.Epoch;
import retile.api.status.Order;
import retile.cli.operate.ClusterCommand.CommandFailedException;
import retile.cluster.client.ClusterClient;
import retile.cluster.folder.ClusterFolder;
import retile.file.Text;
import retile.solver.search.SearchSolver;
import retile.tile.solve.ProblemWithoutHeld;

/** {@code retile rebalance}: gives a machine that has returned empty its share of the work. */
@Command(
    name = "rebalance",
    description = {
      "Even out the nodes on a shared platform, with few moves.",
      "It drops nothing, and returns once the nodes have moved."
    },
    footerHeading = "%nExamples:%n",
    footer = {
      "  retile rebalance rig --dry-run    show the moves",
      "  retile rebalance rig              make them"
    })
public final class RebalanceCommand extends OrderCommand {
  @Option(names = "--dry-run", description = "Show the moves, and change nothing.")
  private boolean dryRun;

  @Override
  void run(ClusterFolder cluster, ClusterClient connection)
      throws CommandFailedException, InterruptedException {
    Platform first = cluster.system().problem().platform();
    if (dryRun) {
      Epoch now = newest(survey(connection, ClusterClient.ANSWER_LIMIT));
      Result result = evenedOut(first, now);
      if (wantsJson()) {
        new PlanForecast(now, now.problem(first), now.held(), result).print(out(), true);
      } else {
        out().print(Moves.between(now, now.applications(), result, now.held()));
        out().println(summary(now, result) + ".");
        out().println("A dry run from epoch " + now.number() + ": nothing was changed.");
      }
      return;
    }
    Map<Epoch, Result> results = new HashMap<>();
    Function<Epoch, Result> resultFor =
        now -> results.computeIfAbsent(now, unused -> evenedOut(first, now));
    give(
        connection,
        now -> {
          Result result = resultFor.apply(now);
          return result.score().moves() == 0
              ? List.of()
              : List.of(new Order.Rebalance(now.result().plan(), result.plan()));
        },
        before -> summary(before, resultFor.apply(before)));
  }

  private static Result evenedOut(Platform first, Epoch now) {
    Problem problem = now.problem(first).withPrevious(now.result().plan());
    ProblemWithoutHeld running = ProblemWithoutHeld.running(now, first);
    Plan plan = running.withRealNames(Rebalancer.evenOut(running.problem(), new SearchSolver()));
    Verdict.Valid checked = (Verdict.Valid) new PlanAllocation().check(problem, plan);
    return new Result(plan, checked.score(), false, Order.Rebalance.SOLVER, 0);
  }

  private static String summary(Epoch before, Result after) {
    OptionalLong crowding = before.result().score().crowding();
    if (crowding.isEmpty()) {
      return "The platform is not shared: a tile holds one node at most, so there is nothing to even out";
    }
    return after.score().moves() == 0
        ? "No move was found that evens the tiles out further"
        : "With "
            + Text.count(after.score().moves(), "move")
            + ", the pairs of nodes that share a tile fall from "
            + crowding.getAsLong()
            + " to "
            + after.score().crowding().orElseThrow();
  }
}
