package retile.simulator.check;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import retile.api.host.Event;
import retile.api.model.FanSettings;
import retile.api.model.Instance;
import retile.api.status.Epoch;
import retile.api.status.FanState;
import retile.api.status.FanStatus;
import retile.simulator.virtual.FanProbe;
import retile.simulator.virtual.VirtualCluster;

/** The invariants on the fan, checked at each sample, vote and command. */
public final class FanChecks implements FanProbe {
  private static final int SAMPLES_REMEMBERED = 16;

  private final VirtualCluster cluster;
  private final Consumer<InvariantViolation> violations;
  private final Deque<Double> rightCommands = new ArrayDeque<>();

  /**
   * For each running controller, the tiles named for it since it was last dropped or they faulty.
   */
  private final Map<String, Set<String>> copies = new HashMap<>();

  private final Set<String> onceWrong = new HashSet<>();
  private double throttle;
  private int disturbances = Integer.MAX_VALUE / 2;
  private long disturbedAt;

  /** Reports to {@code violations}. */
  public FanChecks(VirtualCluster cluster, Consumer<InvariantViolation> violations) {
    this.cluster = cluster;
    this.violations = violations;
  }

  /** Notes that a tile may give wrong outputs from now on. */
  public void onWrong(String tile) {
    onceWrong.add(tile);
  }

  /** Notes that something is done to the system, which amounts to so many faults. */
  public void onDisturbance(int faults, Duration lasting) {
    disturbances += faults;
    disturbedAt = Math.max(disturbedAt, cluster.eventQueue().now() + lasting.toMillis());
  }

  /** Checks an event of the fan. */
  public void onEvent(Event event) {
    boolean stopped =
        event instanceof Event.FanChanged changed && changed.state() == FanState.STOPPED;
    boolean holdsLongEnough =
        settings().hold().toMillis() >= 2 * cluster.longestIntervals().timeoutMillis();
    if (stopped && hasFastDisks() && disturbances <= 1 && copies.size() >= 2 && holdsLongEnough) {
      violations.accept(new InvariantViolation(Invariant.FAN_RUNNING, "one fault stopped the fan"));
    }
  }

  @Override
  public void onPlan(Epoch epoch) {
    List<Instance> instances = epoch.problem(cluster.system().problem().platform()).instances();
    copies.keySet().retainAll(instances.stream().map(Instance::name).toList());
    for (Instance instance : instances) {
      List<String> tiles = epoch.result().plan().tilesOf(instance.name());
      if (tiles.isEmpty()) {
        copies.remove(instance.name());
      } else if (instance.application().name().equals(settings().controller())) {
        copies.computeIfAbsent(instance.name(), unused -> new HashSet<>()).add(tiles.get(0));
      }
    }
    copies.values().forEach(tiles -> tiles.removeAll(epoch.faults().tiles()));
    if (copies.size() < 2) {
      onDisturbance(2, Duration.ZERO);
    }
  }

  @Override
  public void onSample(double newtons) {
    FanSettings settings = settings();
    rightCommands.addFirst(
        Math.max(
            0, Math.min(1, settings.bias() + settings.gain() * (settings.target() - newtons))));
    if (rightCommands.size() > SAMPLES_REMEMBERED) {
      rightCommands.removeLast();
    }
    if (disturbances > 0
        && cluster.eventQueue().now() - disturbedAt > 5 * cluster.longestIntervals().timeoutMillis()
        && isHealthy()) {
      disturbances = 0;
    }
  }

  @Override
  public void onVote(Set<String> tiles) {
    if (!canAssign(new ArrayDeque<>(tiles), new HashSet<>())) {
      violations.accept(
          new InvariantViolation(
              Invariant.FAN_SENDERS, "the fan's process counted tiles " + tiles));
    }
  }

  @Override
  public void onThrottle(double fraction) {
    boolean changed = fraction != throttle && fraction != 0;
    throttle = fraction;
    double tolerance = settings().tolerance();
    // Each corrupt tile errs by its own amount, so with a close tolerance even two cannot steer.
    boolean maskable = onceWrong.size() < 2 || tolerance < 0.1;
    if (changed
        && maskable
        && rightCommands.stream().noneMatch(right -> Math.abs(right - fraction) <= tolerance)) {
      violations.accept(
          new InvariantViolation(
              Invariant.FAN_STEERING, "no recent sample calls for throttle " + fraction));
    }
  }

  /** Returns whether each tile can be taken as a copy of a controller of its own. */
  private boolean canAssign(Deque<String> tiles, Set<String> taken) {
    if (tiles.isEmpty()) {
      return true;
    }
    String tile = tiles.pop();
    for (Map.Entry<String, Set<String>> controller : copies.entrySet()) {
      if (controller.getValue().contains(tile) && taken.add(controller.getKey())) {
        if (canAssign(tiles, taken)) {
          return true;
        }
        taken.remove(controller.getKey());
      }
    }
    tiles.push(tile);
    return false;
  }

  /** A repair takes three writes in a row, which the fan's hold does not allow for. */
  private boolean hasFastDisks() {
    return cluster.tiles().stream().allMatch(tile -> cluster.tile(tile).syncMillis() == 0);
  }

  private boolean isHealthy() {
    List<FanStatus.Controller> controllers = cluster.fan().orElseThrow().controllers();
    return cluster.network().isClean()
        && !cluster.connectivity().isPartitioned()
        && controllers.size() >= 3
        && controllers.stream()
            .noneMatch(
                each ->
                    Double.isNaN(each.command()) || cluster.tile(each.tile()).hasInjectedFault());
  }

  private FanSettings settings() {
    return cluster.system().fan().orElseThrow();
  }
}
