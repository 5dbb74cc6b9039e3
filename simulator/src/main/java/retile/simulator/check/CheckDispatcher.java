package retile.simulator.check;

import java.util.Optional;
import java.util.function.Consumer;
import retile.api.host.Event;
import retile.api.status.Epoch;
import retile.api.status.Order;
import retile.api.status.TileStatus;
import retile.scenario.Action;
import retile.simulator.virtual.RunProbe;
import retile.simulator.virtual.TileProbe;
import retile.simulator.virtual.VirtualCluster;
import retile.simulator.virtual.VirtualRun;

/** Hands what happens on the tiles, and what is done to them, to the checks that need it. */
public final class CheckDispatcher implements TileProbe, RunProbe {
  private final VirtualCluster cluster;
  private final Disturbances disturbances;
  private final PlanChecks plans;
  private final OrderCheck orders;
  private final DetectionCheck detection;
  private final RepairCheck repair;
  private final StateCheck state;
  private final StopChecks stops;
  private final CopyChecks copies;
  private final LeaseLossCheck leases;
  private final RecoveryCheck recovery;
  private boolean timesNextCrash;

  /** Reports to {@code violations}. */
  public CheckDispatcher(VirtualCluster cluster, Consumer<InvariantViolation> violations) {
    this.cluster = cluster;
    disturbances = new Disturbances(cluster);
    orders = new OrderCheck(violations);
    detection = new DetectionCheck(cluster.peers().platform(), disturbances, violations);
    repair = new RepairCheck(cluster, disturbances, violations);
    state = new StateCheck(cluster, disturbances, violations);

    copies = new CopyChecks(violations);
    recovery = new RecoveryCheck(cluster);
    leases = new LeaseLossCheck(cluster, disturbances, recovery::hasLostState, violations);
    stops = new StopChecks(leases, violations);
    plans = new PlanChecks(cluster, violations);
  }

  public PlanChecks plans() {
    return plans;
  }

  public RecoveryCheck recovery() {
    return recovery;
  }

  /** Takes an action that is about to be carried out. */
  public void onAction(Action action) {
    timesNextCrash =
        action instanceof Action.Crash crash
            && crash.targets().size() == 1
            && plans.newest().filter(repair::isReady).isPresent();
    if (!(action instanceof Action.Cut
        || action instanceof Action.Mend
        || action instanceof Action.Slowdown)) {
      repair.cancel();
    }
    disturbances.onAction(action);
    leases.look();
  }

  /** Notes that a tile crashes now. */
  public void onCrash(String tile) {
    if (timesNextCrash) {
      plans.newest().ifPresent(newest -> repair.onCrash(tile, newest));
    }
    timesNextCrash = false;
  }

  /** Notes that a tile is paused, or its disk hangs. */
  public void onStall(String tile) {
    detection.onStruck(tile);
  }

  /** Checks an event of a tile. */
  public void onEvent(String tile, Event event) {
    Optional<Epoch> before = plans.newest();
    plans.onEvent(tile, event);
    noticeCommit(before);
    recovery.onEvent(tile, event);
    state.onEvent(tile, event);
    stops.onEvent(tile, event);
    if (event instanceof Event.Notice notice && notice.kind().equals("out-of-memory")) {
      repair.cancel();
    } else if (event instanceof Event.Notice notice && notice.kind().equals("tile-fenced")) {
      leases.onSelfFenced(tile);
    } else if (event instanceof Event.PlanAdopted plan) {
      noticeLostRoles(tile, plan.epoch());
      leases.onAdopted(tile, plan.epoch());
    }
  }

  @Override
  public void onLaunch(VirtualRun run) {
    copies.onLaunch(run);
  }

  @Override
  public void onReady(VirtualRun run) {
    copies.onReady(run);
  }

  @Override
  public void onActivation(VirtualRun run) {
    copies.onActivation(run);
  }

  @Override
  public void onStop(VirtualRun run) {
    stops.onStopping(run.tile(), new TileStatus.Running(run.id().instance(), run.id().node()));
  }

  @Override
  public void onKill(VirtualRun run) {
    stops.onCutShort(run.tile(), run.id());
    // Only a program has a grace, within which it always ends.
    if (run.application().program().isPresent() || !run.isEnding()) {
      leases.onLoss(run.tile(), run.id());
    }
  }

  @Override
  public void onEnd(VirtualRun run) {
    copies.onEnd(run);
    if (run.isCutShort()) {
      stops.onCutShort(run.tile(), run.id());
    }
  }

  @Override
  public void onBoot(String tile, Optional<Epoch> stored) {
    Optional<Epoch> before = plans.newest();
    plans.onBoot(tile, stored);
    noticeCommit(before);
    stops.onBoot(tile, stored);
    stored.ifPresent(epoch -> leases.onAdopted(tile, epoch));
    disturbances.note(0);
  }

  @Override
  public void onHalt(String tile, boolean injected) {
    if (injected) {
      detection.onStruck(tile);
    }
    disturbances.note(0);
    state.onHalt(tile);
    stops.onHalt(tile);
  }

  @Override
  public void onOrder(Order order, long seenEpoch) {
    orders.onOrder(order, seenEpoch);
  }

  /** A copy never goes back to standing by, so one that loses the active role is restarted. */
  private void noticeLostRoles(String tile, Epoch epoch) {
    for (VirtualRun run : cluster.tile(tile).runner().runs()) {
      if (run.isActive() && !epoch.active().containsValue(run.id().instance())) {
        stops.onCutShort(tile, run.id());
      }
    }
  }

  private void noticeCommit(Optional<Epoch> before) {
    Epoch next = plans.newest().orElse(null);
    if (next == null || next.number() == before.map(Epoch::number).orElse(0L)) {
      return;
    }
    before
        .filter(last -> last.number() + 1 == next.number())
        .ifPresent(
            last -> {
              orders.onCommit(last, next);
              detection.onCommit(last, next);
            });
    repair.onCommit(next);
    state.onCommit(next);
    stops.onCommit(next);
    leases.onCommit(next);
  }
}
