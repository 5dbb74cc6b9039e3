package retile.tile.solve;

import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import retile.api.host.Event;
import retile.api.model.Problem;
import retile.api.status.TileStatus;
import retile.tile.host.Corruption;
import retile.tile.host.SolverExecutor;
import retile.tile.host.SolverOutcome;
import retile.tile.host.TileHost;
import retile.tile.plan.ProtocolIntervals;
import retile.tile.plan.WrongAnswer;

/**
 * The standing of each installed solver. One that gives no answer rests for a while; one that gives
 * a wrong answer is set aside. A second wrong solver points at the tile itself.
 */
public final class SolverSelector {
  private static final long REST_MILLIS = 5_000;
  private static final long PARDON_MILLIS = 60_000;

  private static final class Standing {
    private boolean warm;
    private long unusedUntil;
    private @Nullable WrongAnswer wrong;
  }

  private final TileHost host;
  private final ProtocolIntervals pace;
  private final LongSupplier now;
  private final Map<SolverExecutor.Slot, Standing> standings = new HashMap<>();
  private List<WrongAnswer> disgrace = List.of();

  /** Starts with every solver cold and in good standing. */
  public SolverSelector(TileHost host, ProtocolIntervals pace, LongSupplier now) {
    this.host = host;
    this.pace = pace;
    this.now = now;
  }

  /** Returns the wrong answers that call for this tile's blame; none while it is sound. */
  public List<WrongAnswer> disgrace() {
    return disgrace;
  }

  /** Returns the installed solvers for display. */
  public List<TileStatus.SolverState> status() {
    return host.workbench().solvers().stream()
        .map(slot -> new TileStatus.SolverState(slot.name(), !isUsable(slot)))
        .toList();
  }

  /** Returns the solvers that are neither resting nor set aside, first choice first. */
  List<SolverExecutor.Slot> usable() {
    return host.workbench().solvers().stream().filter(this::isUsable).toList();
  }

  /** Returns the solver for a problem that cannot wait for classes to load. */
  Optional<SolverExecutor.Slot> best(Set<SolverExecutor.Slot> except) {
    List<SolverExecutor.Slot> usable = disgrace.isEmpty() ? usable() : List.of();
    return usable.stream()
        .filter(slot -> !except.contains(slot))
        .min(Comparator.comparing(slot -> !isWarm(slot)));
  }

  /** Returns the installed solvers that have a wrong answer against them. */
  List<SolverExecutor.Slot> suspects() {
    return host.workbench().solvers().stream().filter(slot -> evidence(slot) != null).toList();
  }

  boolean isWarm(SolverExecutor.Slot slot) {
    return standing(slot).warm;
  }

  SolverAttempt attempt(SolverExecutor.Slot slot, Problem problem) {
    standings.keySet().retainAll(host.workbench().solvers());
    long limitMillis = pace.solveLimit();
    long patienceMillis =
        (isWarm(slot) ? limitMillis + limitMillis / 10 : 5 * limitMillis) + pace.timeout();
    return new SolverAttempt(
        slot, host.workbench().start(slot, problem, limitMillis), now.getAsLong() + patienceMillis);
  }

  /** Returns how an attempt ended, as this tile puts it out; null while it runs. */
  @Nullable SolverOutcome poll(SolverAttempt attempt) {
    SolverOutcome outcome = attempt.job().outcome();
    if (outcome == null && now.getAsLong() >= attempt.deadline()) {
      attempt.job().cancel();
      outcome = new SolverOutcome.Failure("it did not return in time");
    }
    Standing standing = standing(attempt.slot());
    if (outcome instanceof SolverOutcome.Failure failure) {
      standing.unusedUntil = Math.max(standing.unusedUntil, now.getAsLong() + REST_MILLIS);
      notice("solver-failed", attempt.slot().name() + " gave no plan: " + failure.cause());
    } else if (outcome instanceof SolverOutcome.Answer answer) {
      if (!standing.warm) {
        standing.warm = true;
        notice("solver-ready", attempt.slot().name() + " is warm");
      }
      if (host.board().isCorruptSwitchOn()) {
        return new SolverOutcome.Answer(
            Corruption.of(answer.plan(), host.random()), true, answer.millis());
      }
    }
    return outcome;
  }

  void setAside(SolverExecutor.Slot slot, WrongAnswer evidence, String cause) {
    if (evidence(slot) == null) {
      notice("solver-set-aside", slot.name() + " " + cause);
    }
    standing(slot).wrong = evidence;
    standing(slot).unusedUntil = now.getAsLong() + PARDON_MILLIS;
    List<SolverExecutor.Slot> suspects = suspects();
    if (suspects.size() > 1 || host.workbench().solvers().equals(List.of(slot))) {
      disgrace = suspects.stream().map(this::evidence).filter(Objects::nonNull).limit(2).toList();
    }
  }

  /** Forgets every wrong answer. */
  void pardon() {
    for (SolverExecutor.Slot slot : suspects()) {
      standing(slot).wrong = null;
      standing(slot).unusedUntil = 0;
    }
    disgrace = List.of();
  }

  private boolean isUsable(SolverExecutor.Slot slot) {
    return now.getAsLong() >= standing(slot).unusedUntil;
  }

  private @Nullable WrongAnswer evidence(SolverExecutor.Slot slot) {
    Standing standing = standing(slot);
    if (isUsable(slot)) {
      standing.wrong = null;
    }
    return standing.wrong;
  }

  private Standing standing(SolverExecutor.Slot slot) {
    return standings.computeIfAbsent(slot, unused -> new Standing());
  }

  private void notice(String kind, String detail) {
    host.events().emit(new Event.Notice(kind, detail));
  }
}
