package retile.cli.operate;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import retile.api.model.Application;
import retile.api.model.Health;
import retile.api.model.Program;
import retile.api.status.AppliedVersion;
import retile.api.status.AppliedVersion.Outcome;
import retile.api.status.Epoch;
import retile.api.status.Order;
import retile.cluster.client.ClusterClient;
import retile.cluster.client.ClusterStatus;
import retile.file.Durations;
import retile.render.tile.ProgramOutput;

/**
 * A command that replaces the applications, and waits until their trial has ended. The trial does
 * not need the command.
 */
abstract class UpdateCommand extends OrderCommand {
  private static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  /** A tile that is down delays each look at the cluster by this much. */
  private static final Duration LOOK_LIMIT = Duration.ofSeconds(1);

  /**
   * Covers the start of a node without a health check, and the time for which it must stay ready.
   */
  private static final Duration PER_REPLICA = Duration.ofSeconds(5);

  @Option(
      names = "--keep",
      description = "Keep the applications without a trial, even if their nodes fail.")
  private boolean keep;

  @Option(
      names = "--wait",
      paramLabel = "TIME",
      description =
          "How long to wait for the trial; 0 not to. Default: as long as its replicas may take.")
  private @Nullable Duration wait;

  private List<Application> wanted = List.of();
  private boolean applied;

  /** Returns an order as it is to be given. */
  final Order.Apply prepare(Order.Apply order) {
    wanted = order.applications();
    return new Order.Apply(wanted, order.configuration(), keep);
  }

  /** Returns whether the order has taken effect, whatever has become of its applications. */
  final boolean isApplied() {
    return applied;
  }

  @Override
  final Epoch settle(ClusterClient connection, Epoch before, Epoch met)
      throws CommandFailedException, InterruptedException {
    applied = true;
    boolean onTrial = met.versions().newestIs(Outcome.ON_TRIAL);
    AppliedVersion own = met.versions().newest().orElse(null);
    if (own == null
        || (!onTrial
            && met.applications().equals(wanted)
            && (own.epoch() <= before.number() || own.outcome() != Outcome.FAILED))) {
      return met;
    }
    Duration limit = wait != null ? wait : longestTrial(before).plus(limit());
    if (onTrial && !wantsJson()) {
      out()
          .println(
              "Version " + own.number() + " is on trial. That goes on even if this command ends.");
      out().flush();
    }
    if (onTrial && limit.isZero()) {
      return met;
    }
    Epoch now = met;
    long start = System.nanoTime();
    ClusterStatus survey;
    do {
      LockSupport.parkNanos(PAUSE_NANOS);
      survey = connection.survey(LOOK_LIMIT);
      long known = now.number();
      now = survey.newest().filter(epoch -> epoch.number() > known).orElse(now);
    } while (outcome(now, own) == Outcome.ON_TRIAL
        && Duration.ofNanos(System.nanoTime() - start).compareTo(limit) < 0);
    if (outcome(now, own) == Outcome.GOOD) {
      return met.withVersions(now.versions());
    }
    if (outcome(now, own) == Outcome.TAKEN_BACK) {
      awaitRollout(connection, survey, now);
    }
    if (wantsJson()) {
      printJson(survey, now);
    }
    if (!met.configuration().equals(before.configuration())) {
      err().println("The change of the machines and settings stays in force.");
    }
    throw new CommandFailedException(whyNot(survey, now, own, limit));
  }

  /** A version that is no longer listed has had many after it. */
  private static Outcome outcome(Epoch epoch, AppliedVersion own) {
    return epoch
        .versions()
        .find(own.number())
        .map(AppliedVersion::outcome)
        .orElse(Outcome.REPLACED);
  }

  private static String whyNot(
      ClusterStatus survey, Epoch now, AppliedVersion own, Duration limit) {
    String name = "version " + own.number();
    int newest = now.versions().newest().map(AppliedVersion::number).orElse(0);
    if (newest != own.number()) {
      return name
          + (outcome(now, own) == Outcome.REPLACED
              ? " was replaced during its trial"
              : " has failed")
          + ", and version "
          + newest
          + " has been applied since; see retile versions";
    }
    if (outcome(now, own) != Outcome.ON_TRIAL) {
      return ProgramOutput.plain(now.versions().describe().orElseThrow());
    }
    List<String> unwell = new InstanceReport(survey, now).unwell();
    return name
        + " is still on trial after "
        + Durations.format(limit)
        + (!survey.canPlan()
            ? ": " + survey.whyStuck()
            : unwell.isEmpty() ? "" : ": " + String.join(", ", unwell))
        + "; the trial goes on, so see retile status, or end it with retile rollback or --keep";
  }

  /** At worst, one replica after the other takes all the time that it may. */
  private Duration longestTrial(Epoch before) {
    boolean continues = before.versions().newestIs(Outcome.ON_TRIAL);
    return wanted.stream()
        .filter(each -> continues || !before.applications().contains(each))
        .map(
            each ->
                PER_REPLICA
                    .plus(each.supervision().health().map(Health::startUp).orElse(Duration.ZERO))
                    .plus(each.program().map(Program::longestStop).orElse(Duration.ZERO))
                    .multipliedBy(each.replicas()))
        .reduce(Duration.ZERO, Duration::plus);
  }
}
