package retile.tile.update;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import retile.api.host.Event;
import retile.api.model.Application;
import retile.api.status.AppliedVersion.Outcome;
import retile.api.status.VersionHistory;
import retile.tile.net.PeerEndpoint;
import retile.tile.net.Retransmitter;
import retile.tile.plan.Assignment;
import retile.tile.plan.EpochState;
import retile.tile.plan.OperatorSettings;
import retile.tile.plan.UpdateState;
import retile.tile.wire.ApplicationsSize;
import retile.tile.wire.Message;

/**
 * This tile's part in the trial of an update. It tells the allocators when its nodes have passed.
 * If one fails, it asks them for the last good version, as it would for an operator's order.
 */
public final class UpdateJudge {
  /** The reason travels in every view. The node's log has the whole of it. */
  private static final int LONGEST_CAUSE = 300;

  /** After so long without the last good version, the tiles that had it are taken to be gone. */
  private static final long LONGEST_FETCH_MILLIS = 60_000;

  private final PeerEndpoint endpoint;

  private final Retransmitter reportSender;
  private final Retransmitter requestSender;
  private boolean reportedAny;
  private long failedAt = Long.MAX_VALUE;

  /** Speaks for the tile of an endpoint. */
  public UpdateJudge(PeerEndpoint endpoint) {
    this.endpoint = endpoint;
    reportSender = new Retransmitter(endpoint);
    requestSender = new Retransmitter(endpoint);
  }

  /** Returns the event for a plan that begins or ends an update. */
  public static Optional<Event> news(VersionHistory before, VersionHistory after) {
    return after
        .newest()
        .filter(version -> !before.all().contains(version))
        .map(
            version ->
                new Event.Notice(
                    "update",
                    after.describe().orElseThrow(),
                    Map.of("version", version.number(), "outcome", version.outcome().label())));
  }

  /**
   * Sends what is due to the allocators. Only a tile that has no order to pursue {@code mayAsk},
   * since they keep one request of each tile.
   */
  public void tick(
      EpochState epochState,
      List<NodeTrial> trials,
      VersionArchive archive,
      List<Integer> allocators,
      boolean mayAsk) {
    UpdateState updates = epochState.updates();
    Set<String> failing = new LinkedHashSet<>();
    int proven = 0;
    String reason =
        updates.isOnTrial() && allocators.contains(endpoint.self()) ? hold(epochState) : null;
    for (NodeTrial trial : trials) {
      if (trial.isFailing(epochState.view())) {
        failing.add(trial.assignment().instance().name());
      }
      proven += trial.hasPassed(updates) ? 1 : 0;
      if (reason == null) {
        reason =
            trial.verdict(updates).map(cause -> reason(trial.assignment(), cause)).orElse(null);
      }
    }
    boolean passed =
        proven > 0
            && proven
                == epochState.assignments(endpoint.self()).stream()
                    .filter(node -> updates.judges(node.instance()))
                    .count();
    // One empty report withdraws the last.

    boolean any = passed || !failing.isEmpty();
    if (any || reportedAny) {
      reportSender.send(
          allocators, new Message.TrialReport(epochState.epoch(), passed, List.copyOf(failing)));
    }
    reportedAny = any;
    failedAt = reason == null ? Long.MAX_VALUE : Math.min(failedAt, endpoint.now());
    if (reason != null && mayAsk) {
      settingsAfter(reason, epochState, archive)
          .ifPresent(
              next ->
                  requestSender.send(
                      allocators, new Message.SettingsRequest(epochState.epoch(), next)));
    }
  }

  private Optional<OperatorSettings> settingsAfter(
      String reason, EpochState epochState, VersionArchive archive) {
    OperatorSettings settings = epochState.view().operatorSettings();
    int number = settings.updates().history().lastGood();
    Optional<List<Application>> good = archive.find(number);
    if (good.isEmpty() && endpoint.now() - failedAt < LONGEST_FETCH_MILLIS) {
      return Optional.empty();
    }
    Optional<String> obstacle =
        good.isEmpty()
            ? Optional.of("no tile that answers has it")
            : epochState.system().misfit(good.get()).or(() -> excess(settings, good.get()));
    return Optional.of(
        obstacle.isEmpty()
            ? settings.withUpdates(
                settings.updates().ended(Outcome.TAKEN_BACK, reason), good.orElseThrow())
            : settings.withUpdates(
                settings
                    .updates()
                    .ended(
                        Outcome.FAILED,
                        "version "
                            + number
                            + " cannot be restored, because "
                            + obstacle.get()
                            + "; "
                            + reason),
                settings.applications()));
  }

  /** The network would drop the votes on a plan that is too large, and with them every repair. */
  private static Optional<String> excess(
      OperatorSettings settings, List<Application> applications) {
    return settings
        .revision()
        .filter(
            revision ->
                ApplicationsSize.of(revision.index().configuration())
                        + ApplicationsSize.of(applications)
                    > ApplicationsSize.MOST_BYTES)
        .map(large -> "it is too large to be sent with the changed platform");
  }

  /**
   * One dead tile is a fault like any other. A hold is the cluster's finding that the instance
   * kills them.
   */
  private static @Nullable String hold(EpochState epochState) {
    return epochState.instances().stream()
        .filter(each -> epochState.view().isHeld(each.name()) && epochState.updates().judges(each))
        .findFirst()
        .map(held -> held.name() + " is held back, because tiles kept dying under it")
        .orElse(null);
  }

  private String reason(Assignment node, String cause) {
    boolean isLong = cause.codePointCount(0, cause.length()) > LONGEST_CAUSE;
    return (node.instance().application().nodes().size() == 1
            ? node.instance().name()
            : node.id().toString())
        + " failed on tile "
        + endpoint.peers().name(endpoint.self())
        + ": "
        + (isLong ? cause.substring(0, cause.offsetByCodePoints(0, LONGEST_CAUSE)) + "..." : cause);
  }
}
