package retile.tile.solve;

import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import retile.api.host.Event;
import retile.api.model.Plan;
import retile.api.model.Problem;
import retile.api.status.TileStatus;
import retile.tile.host.Corruption;
import retile.tile.host.SolverExecutor;
import retile.tile.host.SolverOrder;
import retile.tile.host.SolverOutcome;
import retile.tile.host.TileHost;
import retile.tile.plan.ProtocolIntervals;
import retile.tile.plan.WrongAnswer;

/**
 * Chooses among the installed solvers. One that gives no answer is not used for 5 s, and one that
 * gives a wrong answer is set aside for a minute. A second wrong solver points at the tile itself.
 */
public final class SolverSelector {
  private static final long RETRY_DELAY_MILLIS = 5_000;
  private static final long SET_ASIDE_MILLIS = 60_000;

  private static final class SolverHealth {
    private boolean warm;
    private long unusedUntil;
    private @Nullable WrongAnswer wrong;
  }

  private final TileHost host;
  private final Supplier<ProtocolIntervals> intervals;
  private final LongSupplier now;
  private final Map<SolverExecutor.Slot, SolverHealth> healthBySolver = new HashMap<>();
  private List<WrongAnswer> wrongAnswers = List.of();
  private int replica;
  private List<String> named = List.of();
  private boolean mayLoad;

  /** Starts with every solver cold and usable. */
  public SolverSelector(TileHost host, Supplier<ProtocolIntervals> intervals, LongSupplier now) {
    this.host = host;
    this.intervals = intervals;
    this.now = now;
  }

  /** Returns the wrong answers that call for this tile's blame; none while it is sound. */
  public List<WrongAnswer> wrongAnswers() {
    return wrongAnswers;
  }

  /**
   * Makes an allocator replica's first choice this tile's, so that a ballot's solvers differ.
   *
   * @param number that of the replica which this tile stands in for, or 0 if it is no stand-in
   * @param solvers the solvers that the system names for its replicas, if any
   * @param evenIfCold whether there is time to load a solver that has not run yet
   */
  public void standInFor(int number, List<String> solvers, boolean evenIfCold) {
    replica = number;
    named = solvers;
    mayLoad = evenIfCold;
  }

  /** Returns the installed solvers for display. */
  public List<TileStatus.SolverState> status() {
    return ordered().stream()
        .map(slot -> new TileStatus.SolverState(slot.name(), !isUsable(slot)))
        .toList();
  }

  /** Returns the solvers that have not failed lately and are not set aside, first choice first. */
  List<SolverExecutor.Slot> usable() {
    return ordered().stream().filter(this::isUsable).toList();
  }

  /** Returns the solver for a problem that cannot wait for classes to load. */
  Optional<SolverExecutor.Slot> best(Set<SolverExecutor.Slot> except) {
    List<SolverExecutor.Slot> usable = wrongAnswers.isEmpty() ? usable() : List.of();
    return usable.stream()
        .filter(slot -> !except.contains(slot))
        .min(Comparator.comparing(slot -> !isWarm(slot)));
  }

  /** Returns the installed solvers that have a wrong answer against them. */
  List<SolverExecutor.Slot> suspects() {
    return host.solverExecutor().solvers().stream().filter(slot -> evidence(slot) != null).toList();
  }

  boolean isWarm(SolverExecutor.Slot slot) {
    return health(slot).warm;
  }

  SolverAttempt attempt(SolverExecutor.Slot slot, Problem problem) {
    healthBySolver.keySet().retainAll(host.solverExecutor().solvers());
    long limitMillis = intervals.get().solveLimitMillis();
    long hangMillis =
        (isWarm(slot) ? limitMillis + limitMillis / 10 : 5 * limitMillis)
            + intervals.get().timeoutMillis();
    return new SolverAttempt(
        slot,
        host.solverExecutor().start(slot, problem, limitMillis),
        now.getAsLong() + hangMillis);
  }

  /** Returns how an attempt ended, as this tile puts it out; null while it runs. */
  @Nullable SolverOutcome poll(SolverAttempt attempt) {
    SolverOutcome outcome = attempt.job().outcome();
    if (outcome == null && now.getAsLong() >= attempt.deadline()) {
      attempt.job().cancel();
      outcome = new SolverOutcome.NoAnswer("it did not return in time");
    }
    SolverHealth health = health(attempt.slot());
    if (outcome instanceof SolverOutcome.NoAnswer failure) {
      health.unusedUntil = Math.max(health.unusedUntil, now.getAsLong() + RETRY_DELAY_MILLIS);
      notice("solver-failed", attempt.slot().name() + " gave no plan: " + failure.cause());
    } else if (outcome instanceof SolverOutcome.Answered answer) {
      if (!health.warm) {
        health.warm = true;
        notice("solver-ready", attempt.slot().name() + " is warm");
      }
      if (host.board().isCorruptSwitchOn()) {
        return new SolverOutcome.Answered(
            Corruption.of(answer.plan(), host.random()), true, answer.millis());
      }
    }
    return outcome;
  }

  /**
   * Returns a running attempt's best plan. A corrupt tile has none, as its outputs would be wrong.
   */
  @Nullable Plan bestSoFar(SolverAttempt attempt) {
    return host.board().isCorruptSwitchOn() ? null : attempt.job().bestSoFar();
  }

  void setAside(SolverExecutor.Slot slot, WrongAnswer evidence, String cause) {
    if (evidence(slot) == null) {
      notice("solver-set-aside", slot.name() + " " + cause);
    }
    health(slot).wrong = evidence;
    health(slot).unusedUntil = now.getAsLong() + SET_ASIDE_MILLIS;
    List<SolverExecutor.Slot> suspects = suspects();
    if (suspects.size() > 1 || host.solverExecutor().solvers().equals(List.of(slot))) {
      wrongAnswers =
          suspects.stream().map(this::evidence).filter(Objects::nonNull).limit(2).toList();
    }
  }

  /** Forgets every wrong answer. */
  void forgetWrongAnswers() {
    for (SolverExecutor.Slot slot : suspects()) {
      health(slot).wrong = null;
      health(slot).unusedUntil = 0;
    }
    wrongAnswers = List.of();
  }

  private List<SolverExecutor.Slot> ordered() {
    List<SolverExecutor.Slot> own = host.solverExecutor().solvers();
    List<SolverExecutor.Slot> asReplica =
        replica == 0 || own.isEmpty() ? own : SolverOrder.of(own, named, replica);
    return mayLoad || own.isEmpty() || isWarm(asReplica.get(0)) ? asReplica : own;
  }

  private boolean isUsable(SolverExecutor.Slot slot) {
    return now.getAsLong() >= health(slot).unusedUntil;
  }

  private @Nullable WrongAnswer evidence(SolverExecutor.Slot slot) {
    SolverHealth health = health(slot);
    if (isUsable(slot)) {
      health.wrong = null;
    }
    return health.wrong;
  }

  private SolverHealth health(SolverExecutor.Slot slot) {
    return healthBySolver.computeIfAbsent(slot, unused -> new SolverHealth());
  }

  private void notice(String kind, String detail) {
    host.events().emit(new Event.Notice(kind, detail));
  }
}
