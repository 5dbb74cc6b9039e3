package retile.simulator;

import java.time.Duration;
import java.util.function.BiConsumer;
import retile.api.host.Event;
import retile.api.model.Plan;
import retile.scenario.Action;
import retile.scenario.FaultInjector;
import retile.simulator.check.FanChecks;
import retile.simulator.check.PlanChecks;
import retile.simulator.virtual.VirtualCluster;
import retile.simulator.virtual.VirtualTile;

/** Does a scenario's actions to the virtual tiles, and tells the checks what is now allowed. */
final class VirtualFaultInjector implements FaultInjector {
  private final VirtualCluster world;
  private final PlanChecks plans;
  private final FanChecks fan;
  private final BiConsumer<String, Event> events;

  VirtualFaultInjector(
      VirtualCluster world, PlanChecks plans, FanChecks fan, BiConsumer<String, Event> events) {
    this.world = world;
    this.plans = plans;
    this.fan = fan;
    this.events = events;
  }

  @Override
  public Plan newestPlan() {
    return plans.newest().map(epoch -> epoch.result().plan()).orElse(Plan.EMPTY);
  }

  @Override
  public void crash(String tile, Action.Disk state) {
    upset(tile).crash(state);
  }

  @Override
  public void recover(String tile) {
    if (world.tile(tile).isCrashed()) {
      plans.onRestart(tile);
    }
    upset(tile).recover();
  }

  @Override
  public void corrupt(String tile, double rate) {
    plans.onWrong(tile);
    fan.onWrong(tile);
    upset(tile).corrupt(rate);
  }

  @Override
  public void pause(String tile, Duration length) {
    fan.onUpset(1, length);
    world.tile(tile).pause(length);
  }

  @Override
  public void sabotage(String tile, Action.Sabotage how) {
    if (how.fault() == Action.SolverFault.LIES) {
      plans.onWrong(tile);
    }
    upset(tile).sabotage(how);
  }

  @Override
  public void jump(String tile, Duration by) {
    upset(tile).jump(by);
  }

  @Override
  public void degrade(Action.Network quality) {
    world.network().degrade(quality);
  }

  @Override
  public void report(String tile, Event event) {
    events.accept(tile, event);
  }

  private VirtualTile upset(String tile) {
    fan.onUpset(1, Duration.ZERO);
    return world.tile(tile);
  }
}
