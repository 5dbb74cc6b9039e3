package retile.allocation.kit;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import retile.allocation.PlanAllocation;
import retile.api.allocation.Allocation;
import retile.api.allocation.Result;
import retile.api.allocation.Score;
import retile.api.allocation.Verdict;
import retile.api.model.Application;
import retile.api.model.Grid;
import retile.api.model.Plan;
import retile.api.model.Platform;
import retile.api.model.Problem;
import retile.api.model.Resources;
import retile.api.sharing.SharingSolver;
import retile.api.solver.Budget;
import retile.api.solver.Solver;

/** What every solver must do. A solver's test extends this and names the solver. */
public abstract class SolverContract {
  private static final int RANDOM_PROBLEMS = 600;
  private static final int SHARED_PROBLEMS = 150;

  /** Checks and orders the plans. */
  protected final Allocation allocation = new PlanAllocation();

  /** Returns the solver under test. */
  protected abstract Solver solver();

  /** Solves with a limit that only a broken solver reaches, and expects a proof. */
  protected final Result prove(Problem problem, Solver solver) {
    Result result = allocation.solve(problem, solver, Budget.of(Duration.ofMinutes(2)));
    assertTrue(result.optimal(), "no proof within two minutes");
    return result;
  }

  /** Compares a solver with enumeration on the random problems of a range of seeds. */
  protected final void assertEqualsEnumeration(Solver solver, long fromSeed, long toSeed) {
    assertEqualsEnumeration(solver, RandomProblems::small, fromSeed, toSeed);
  }

  /** Compares a solver with enumeration on the problems that a generator makes of these seeds. */
  protected final void assertEqualsEnumeration(
      Solver solver, LongFunction<Problem> problems, long fromSeed, long toSeed) {
    for (long seed = fromSeed; seed < toSeed; seed++) {
      Problem problem = problems.apply(seed);
      Enumeration expected = new Enumeration(problem);
      Result result = prove(problem, solver);
      assertEquals(expected.best(), result.plan(), "seed " + seed);
      assertEquals(expected.score(), result.score(), "seed " + seed);
    }
  }

  @Test
  protected void equalsEnumeration() {
    assertEqualsEnumeration(solver(), 0, RANDOM_PROBLEMS);
  }

  @Test
  protected void equalsEnumerationOnSharedTiles() {
    assumeSharing();
    assertEqualsEnumeration(solver(), RandomProblems::smallShared, 0, SHARED_PROBLEMS);
  }

  @Test
  protected void equalsEnumerationAlongFaultHistories() {
    assertEqualsEnumerationAlongFaults(RandomProblems::small, 100);
  }

  @Test
  protected void equalsEnumerationAlongFaultHistoriesOnSharedTiles() {
    assumeSharing();
    assertEqualsEnumerationAlongFaults(RandomProblems::smallShared, 40);
  }

  private void assertEqualsEnumerationAlongFaults(LongFunction<Problem> problems, int seeds) {
    for (long seed = 0; seed < seeds; seed++) {
      Problem problem = problems.apply(-1 - seed);
      for (int step = 0; step < 3; step++) {
        Plan plan = prove(problem, solver()).plan();
        assertEquals(new Enumeration(problem).best(), plan, "seed " + seed + ", step " + step);
        problem = Workloads.afterFault(seed + step, problem, plan);
      }
    }
  }

  @Test
  protected void placesThePapersSystem() {
    Result result = prove(Workloads.paper(), solver());
    assertEquals(new Score(List.of(), 0, 96), result.score());
    assertEquals(
        "[[1, 5], [2, 6], [4, 8], [7], [10], [11], [13, 14]]",
        result.plan().placement().values().toString());
  }

  @Test
  protected void findsPlantedApplications() {
    for (long seed = 0; seed < 6; seed++) {
      Problem problem = Workloads.planted(seed, 5, 12, 1 + (int) seed % 2);
      assertEquals(List.of(), prove(problem, solver()).score().dropped(), "seed " + seed);
    }
  }

  @Test
  protected void returnsAValidPlanWhereverTheBudgetEnds() {
    Problem first = Workloads.crowded(1, 6, 0.8);
    Problem repair = Workloads.afterFault(1, first, allocation.fallback(first).plan());
    assertValidWhereverTheBudgetEnds(first, repair, Workloads.planted(1, 5, 12, 2));
  }

  @Test
  protected void returnsAValidPlanWhereverTheBudgetEndsOnSharedTiles() {
    assumeSharing();
    Problem first = Workloads.fleet(1, 4, 0.85);
    assertValidWhereverTheBudgetEnds(
        first, Workloads.afterFault(1, first, allocation.fallback(first).plan()));
  }

  private void assertValidWhereverTheBudgetEnds(Problem... problems) {
    for (Problem problem : problems) {
      Plan best = prove(problem, solver()).plan();
      Plan fallback = allocation.fallback(problem).plan();
      Result result;
      long polls = 0;
      do {
        result = allocation.solve(problem, solver(), new CountingBudget(polls));
        assertInstanceOf(Verdict.Valid.class, allocation.check(problem, result.plan()));
        assertTrue(allocation.order(problem).compare(result.plan(), fallback) <= 0);
        polls += 1 + polls / 2;
      } while (!result.optimal());
      assertEquals(best, result.plan(), "called optimal after " + polls + " polls");
    }
  }

  @Test
  protected void keepsWhatWorksWhereverTheBudgetEnds() {
    // The fallback puts "first" on the one tile that "picky" can take.
    Problem problem =
        Problem.of(
                Platform.mesh(new Grid(30, 30)).build(),
                List.of(
                    Application.named("first").build(),
                    Application.named("picky").only(List.of("1")).build(),
                    Application.named("new").grid(new Grid(2, 3)).replicas(20).build(),
                    Application.named("old").build()))
            .withPrevious(new Plan(Map.of("old", List.of("900"))));
    Result result;
    long polls = 0;
    do {
      result = allocation.solve(problem, solver(), new CountingBudget(polls));
      assertEquals(List.of("900"), result.plan().tilesOf("old"), "after " + polls + " polls");
      polls += 1 + polls / 4;
    } while (!result.score().dropped().isEmpty());
  }

  @Test
  protected void provesThatOneMoreDoesNotFitOnEqualSharedTiles() {
    assumeSharing();
    // Each tile has room for two. A search that tried the 25 equal nodes in every order would not
    // end.
    Resources need = Resources.NONE.with("cpu", new BigDecimal("1.5"));
    Platform platform =
        Platform.mesh(new Grid(3, 4))
            .capacity(Resources.NONE.with("cpu", new BigDecimal("4.499")))
            .build();
    List<Application> applications =
        IntStream.rangeClosed(1, 25)
            .mapToObj(each -> Application.named("app" + each).needs(need).build())
            .toList();
    assertEquals(
        new Score(List.of("app25"), 0, 0, OptionalLong.of(12)),
        prove(Problem.of(platform, applications), solver()).score());
  }

  @Test
  protected void doesTheSameWorkOnEveryRun() {
    for (Problem problem :
        List.of(
            Workloads.crowded(2, 7, 0.9),
            Workloads.planted(1, 6, 20, 2),
            Workloads.fleet(2, 6, 0.9))) {
      CountingBudget first = new CountingBudget(300);
      CountingBudget second = new CountingBudget(300);
      assertEquals(
          allocation.solve(problem, solver(), first).plan(),
          allocation.solve(problem, solver(), second).plan());
      assertEquals(first.polls(), second.polls());
    }
  }

  @Test
  protected void stopsOnceTheBudgetIsSpent() {
    for (long allowed : new long[] {0, 1, 5, 30, 200}) {
      for (Problem problem : List.of(hopeless(), Workloads.fleet(3, 60, 1.05))) {
        CountingBudget budget = new CountingBudget(allowed);
        assertFalse(allocation.solve(problem, solver(), budget).optimal());
        assertTrue(budget.polls() <= allowed + 100, budget.polls() + " polls of " + allowed);
      }
    }
  }

  @Test
  protected void canBeCancelledFromAnotherThread() throws Exception {
    CountDownLatch underWay = new CountDownLatch(50);
    AtomicBoolean cancelled = new AtomicBoolean();
    Budget budget =
        Budget.of(
            Duration.ofHours(1),
            () -> {
              underWay.countDown();
              return cancelled.get();
            });
    FutureTask<Result> solve =
        new FutureTask<>(() -> allocation.solve(hopeless(), solver(), budget));
    Thread thread = new Thread(solve);
    thread.setDaemon(true);
    thread.start();
    assertTrue(underWay.await(1, TimeUnit.MINUTES));
    cancelled.set(true);
    thread.interrupt();
    assertFalse(solve.get(1, TimeUnit.MINUTES).optimal());
  }

  @Test
  protected void servesSeveralThreadsAtOnce() {
    Solver shared = solver();
    IntStream.range(0, 4)
        .parallel()
        .forEach(part -> assertEqualsEnumeration(shared, 5000 + 25 * part, 5025 + 25 * part));
  }

  private void assumeSharing() {
    assumeTrue(solver() instanceof SharingSolver, "the solver does not take shared tiles");
  }

  /** Returns a problem far too hard to prove in the few polls that the tests allow. */
  private static Problem hopeless() {
    return Workloads.crowded(3, 20, 1.05);
  }
}
