package retile.cli.operate;

import java.io.IOException;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.function.Predicate;
import picocli.CommandLine.Option;
import retile.api.status.Epoch;
import retile.api.status.Order;
import retile.api.status.OrderSupersededException;
import retile.api.status.TileStatus;
import retile.cluster.client.ClusterClient;
import retile.cluster.client.ClusterStatus;
import retile.file.Durations;
import retile.file.Text;
import retile.render.text.JsonOutput;

/** A command that changes what is planned, through the agreement. */
abstract class OrderCommand extends ClusterCommand {
  private static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

  @Option(names = "--json", description = "Write the plan as one JSON object.")
  private boolean json;

  @Option(
      names = "--timeout",
      paramLabel = "TIME",
      description = "How long to wait for a plan. Default: 20s.")
  private Duration limit = Duration.ofSeconds(20);

  /** Lists a command's orders, or declines. */
  interface OrderSource {
    List<Order> given(Epoch now) throws CommandFailedException;
  }

  final boolean wantsJson() {
    return json;
  }

  /** Returns the newest plan, or declines if there is none. */
  static Epoch newest(ClusterStatus survey) throws CommandFailedException {
    return survey.newest().orElseThrow(() -> new CommandFailedException(survey.whyStuck()));
  }

  /**
   * Gives orders one after the other, waits for the work to move, and prints what moved.
   *
   * @param orders lists them, given the present plan
   * @param outcome says what they have done, given the plan before them
   * @return the instances that ran before, and are dropped now
   */
  final List<String> give(
      ClusterClient connection, OrderSource orders, Function<Epoch, String> outcome)
      throws CommandFailedException, InterruptedException {
    return give(connection, survey(connection, ClusterClient.ANSWER_LIMIT), orders, outcome);
  }

  /** Gives orders that were drawn up from a survey. */
  final List<String> give(
      ClusterClient connection,
      ClusterStatus survey,
      OrderSource orders,
      Function<Epoch, String> outcome)
      throws CommandFailedException, InterruptedException {
    Epoch before = newest(survey);
    List<Order> all = orders.given(before);
    if (!all.isEmpty() && !survey.canPlan()) {
      throw new CommandFailedException(survey.whyStuck() + "; nothing was changed");
    }
    Epoch after = before;
    for (int next = 0; next < all.size(); next++) {
      try {
        Optional<Epoch> met = connection.order(survey, all.get(next), limit);
        if (met.isEmpty()) {
          throw failure(
              all,
              next,
              "no plan met the order within "
                  + Durations.format(limit)
                  + "; one still may, so see retile status");
        }
        after = met.get();
      } catch (OrderSupersededException superseded) {
        throw failure(
            all,
            next,
            "the order to "
                + describe(all.get(next))
                + " is given up: "
                + (all.get(next) instanceof Order.Rebalance
                    ? "the cluster has changed since the moves were chosen"
                    : superseded.getMessage())
                + "; see retile status, and repeat the command if you still want it");
      }
    }
    after = settle(connection, before, after);
    awaitRollout(connection, survey, after);
    if (json) {
      printJson(survey, after);
    } else {
      out().print(Moves.between(before, after.applications(), after.result(), after.held()));
      out().println(Text.printable(outcome.apply(before)) + " (epoch " + after.number() + ").");
    }
    List<String> dropped = PlanForecast.newlyDropped(before, after.applications(), after.result());
    if (!dropped.isEmpty()) {
      warn("this plan drops " + Text.list(dropped) + ", which ran before");
    }
    return dropped;
  }

  /** Waits for whatever follows the plan that met the orders, and returns the plan to report. */
  Epoch settle(ClusterClient connection, Epoch before, Epoch met)
      throws CommandFailedException, InterruptedException {
    return met;
  }

  final void printJson(ClusterStatus survey, Epoch epoch) {
    out()
        .println(
            JsonOutput.of(
                JsonOutput.fields(epoch, survey.generation().system().problem().platform())));
  }

  final Duration limit() {
    return limit;
  }

  /** Of several orders, those before the failed one stay in force. */
  private static CommandFailedException failure(List<Order> orders, int failed, String why) {
    List<String> all = orders.stream().map(OrderCommand::describe).toList();
    return new CommandFailedException(
        why
            + (failed == 0 ? "" : ". Done: " + Text.list(all.subList(0, failed)))
            + (failed + 1 == all.size()
                ? ""
                : ". Not tried: " + Text.list(all.subList(failed + 1, all.size()))));
  }

  private static String describe(Order order) {
    if (order instanceof Order.Drain drain) {
      return "drain " + drain.tile();
    } else if (order instanceof Order.Undrain undrain) {
      return "undrain " + undrain.tile();
    } else if (order instanceof Order.Rebalance) {
      return "rebalance";
    }
    return order instanceof Order.Release release
        ? "release " + release.instance()
        : "apply the applications";
  }

  /** Whoever drained a tile may switch it off next, so its work must have left by then. */
  final void awaitRollout(ClusterClient connection, ClusterStatus survey, Epoch epoch)
      throws InterruptedException {
    long start = System.nanoTime();
    Predicate<String> stays = tile -> epoch.platform(survey.platform()).position(tile) >= 0;
    // Removed tiles come first, since they exit soon after their work has left.
    for (String tile :
        survey.voters().stream().sorted(Comparator.comparing(stays::test)).toList()) {
      try {
        Optional<TileStatus> status = connection.report(tile, ClusterClient.ANSWER_LIMIT).tile();
        while (status.filter(each -> isBehind(each, epoch)).isPresent()) {
          if (System.nanoTime() - start > limit.toNanos()) {
            throw new IOException("tile " + tile + " has not carried out the plan yet");
          }
          LockSupport.parkNanos(PAUSE_NANOS);
          status = connection.report(tile, ClusterClient.ANSWER_LIMIT).tile();
        }
        for (TileStatus.Failure failure : status.map(TileStatus::failures).orElse(List.of())) {
          warn("tile " + tile + ": " + failure.instance() + ": " + failure.detail());
        }
      } catch (IOException e) {
        warn(String.valueOf(e.getMessage()));
      }
    }
  }

  private static boolean isBehind(TileStatus status, Epoch wanted) {
    Optional<Epoch> own = status.epoch().filter(epoch -> epoch.number() >= wanted.number());
    Set<TileStatus.Running> tried = new HashSet<>(status.nodes());
    status
        .failures()
        .forEach(failure -> tried.add(new TileStatus.Running(failure.instance(), failure.node())));
    return own.isEmpty()
        || !tried.equals(
            Set.copyOf(own.get().nodesByTile().getOrDefault(status.tile(), List.of())));
  }
}
