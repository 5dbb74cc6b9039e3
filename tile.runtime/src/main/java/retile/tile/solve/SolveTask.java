package retile.tile.solve;

import java.util.Comparator;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import retile.api.allocation.Allocation;
import retile.api.allocation.Result;
import retile.api.allocation.Verdict;
import retile.api.model.Plan;
import retile.api.model.Problem;
import retile.tile.host.DecisionLog;
import retile.tile.host.DecisionWriter;
import retile.tile.host.SolverExecutor;
import retile.tile.host.SolverOutcome;
import retile.tile.plan.Decision;
import retile.tile.plan.EpochState;
import retile.tile.plan.PeerIndex;
import retile.tile.plan.Proposal;
import retile.tile.plan.View;
import retile.tile.plan.WrongAnswer;

/** One problem, taken from solver to solver until one gives a plan that stands. */
public final class SolveTask {
  private final SolverSelector solvers;
  private final Allocation allocation;
  private final DecisionWriter decisions;
  private final Decision input;
  private final Problem problem;
  private final Comparator<Plan> order;
  private final Set<SolverExecutor.Slot> tried = new HashSet<>();
  private @Nullable SolverAttempt attempt;
  private SolverExecutor.@Nullable Slot answeredBy;
  private @Nullable Proposal first;
  private @Nullable Proposal answer;
  private @Nullable Plan bestKnown;

  /** Prepares to solve for the epoch after {@code epochState}. Work starts at the first tick. */
  public SolveTask(
      SolverSelector solvers,
      Allocation allocation,
      PeerIndex peers,
      EpochState epochState,
      View view,
      DecisionWriter decisions) {
    this.decisions = decisions;
    this.solvers = solvers;
    this.allocation = allocation;
    input = new Decision(epochState.epoch() + 1, view, epochState.plan(), Plan.EMPTY);
    problem = peers.problem(view, epochState.plan());
    order = allocation.order(problem);
  }

  /** Returns whether this is the problem of an epoch and a view. */
  public boolean isFor(long epoch, View view) {
    return input.epoch() == epoch && input.view().equals(view);
  }

  /** Returns the order of this problem's valid plans, best first. */
  public Comparator<Plan> order() {
    return order;
  }

  /** Returns this tile's valid plan, once it has one. */
  public @Nullable Proposal answer() {
    return answer;
  }

  /** Returns what the first solver to answer said, right or wrong. */
  public @Nullable Proposal firstAnswer() {
    return first;
  }

  /** Takes a valid plan for the same problem, which an answer called optimal must not lose to. */
  public void compare(Plan other) {
    if (bestKnown == null || (!other.equals(bestKnown) && order.compare(other, bestKnown) < 0)) {
      bestKnown = other;
      crossCheck();
    }
  }

  /** Collects the running solver's plan, or starts the next solver. */
  public void tick() {
    if (attempt != null) {
      collect(attempt);
    }
    if (attempt == null && answer == null) {
      Optional<SolverExecutor.Slot> next = solvers.best(tried);
      if (next.isPresent()) {
        tried.add(next.get());
        attempt = solvers.attempt(next.get(), problem);
      } else {
        Result result = allocation.fallback(problem);
        Proposal fallback = propose(result.plan(), false, result.solver(), result.millis());
        answer = fallback;
        decisions.log(
            DecisionLog.Topic.SOLVE,
            text ->
                "falls back on the greedy " + text.plan(fallback) + ": no usable solver is left");
      }
    }
  }

  /** Stops the running solver. */
  public void cancel() {
    if (attempt != null) {
      attempt.job().cancel();
    }
  }

  private void collect(SolverAttempt running) {
    SolverOutcome outcome = solvers.poll(running);
    if (outcome != null) {
      attempt = null;
    }
    if (!(outcome instanceof SolverOutcome.Answered given)) {
      return;
    }
    Proposal proposal =
        propose(given.plan(), given.optimal(), running.slot().name(), given.millis());
    if (allocation.check(problem, given.plan()) instanceof Verdict.Valid valid) {
      answer = proposal;
      decisions.log(
          DecisionLog.Topic.SOLVE,
          text ->
              proposal.solver()
                  + " found "
                  + text.plan(proposal)
                  + (given.optimal() ? ", proven best" : ", not proven best"));
      answeredBy = running.slot();
      crossCheck();
      // Dropping work is the harm that a wrong plan can do, so that gets a second look at once.
      if (given.optimal() && !valid.score().dropped().isEmpty()) {
        compare(allocation.fallback(problem).plan());
      }
    } else {
      decisions.log(
          DecisionLog.Topic.SOLVE,
          text ->
              "discards the plan of "
                  + proposal.solver()
                  + ": it breaks "
                  + text.brokenRule(allocation, proposal.decision()));
      solvers.setAside(
          running.slot(),
          new WrongAnswer.ToProblem(proposal.decision(), Plan.EMPTY),
          "gave an invalid plan");
    }
  }

  private void crossCheck() {
    if (answer == null || answeredBy == null || bestKnown == null || !answer.optimal()) {
      return;
    }
    Decision own = answer.decision();
    if (!bestKnown.equals(own.plan()) && order.compare(bestKnown, own.plan()) < 0) {
      solvers.setAside(
          answeredBy,
          new WrongAnswer.ToProblem(own, bestKnown),
          "called a plan optimal that another beats");
      answer = null;
    }
  }

  private Proposal propose(Plan plan, boolean optimal, String solver, double millis) {
    Decision decision = new Decision(input.epoch(), input.view(), input.previous(), plan);
    Proposal proposal = new Proposal(decision, optimal, solver, millis);
    first = first == null ? proposal : first;
    return proposal;
  }
}
