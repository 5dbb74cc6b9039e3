package retile.allocation.reduce;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Consumer;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import retile.allocation.index.ProblemIndex;
import retile.api.model.Application;
import retile.api.model.Grid;
import retile.api.model.Platform;
import retile.api.model.Problem;
import retile.api.solver.Budget;

/** Two solvers rely on the optimiser, so it is tested apart from both, on a list of solutions. */
class LexicographicOptimiserTest {
  private static final int VARIABLES = 3;
  private static final int VALUES = 4;

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void findsTheOptimumWhetherOrNotLimitedSearchesGiveUp(boolean givesUp) {
    int improved = 0;
    for (int seed = 0; seed < 300; seed++) {
      Random random = new Random(seed);
      ReducedProblem reduced = randomCosts(random);
      List<int[]> solutions = randomSolutions(random);
      int[] first = solutions.get(0);
      int[] best =
          Collections.min(
              solutions,
              Comparator.<int[]>comparingLong(each -> reduced.cost(CostCriterion.MOVES, each))
                  .thenComparingLong(each -> reduced.cost(CostCriterion.DISTANCE, each))
                  .thenComparing(Arrays::compare));
      Incumbent incumbent = startingAt(reduced.plan(first));

      new LexicographicOptimiser(
              reduced,
              incumbent,
              () ->
                  new ListModel(
                      reduced, solutions, givesUp ? Optional.of(random) : Optional.empty()),
              new StepCounter(Budget.of(Duration.ofMinutes(1))))
          .optimise();

      assertArrayEquals(reduced.plan(best), incumbent.plan(), "seed " + seed);
      improved += best == first ? 0 : 1;
    }
    assertTrue(improved > 200, "only " + improved + " cases needed any optimising");
  }

  private static Incumbent startingAt(int[][] plan) {
    Problem problem =
        Problem.of(
            Platform.mesh(new Grid(VARIABLES, VALUES)).build(),
            List.of(Application.named("a").replicas(VARIABLES).build()));
    Incumbent incumbent = new Incumbent(new ProblemIndex(problem), solution -> {});
    incumbent.improve(plan);
    return incumbent;
  }

  private static ReducedProblem randomCosts(Random random) {
    List<DecisionVariable> variables = new ArrayList<>();
    for (int instance = 0; instance < VARIABLES; instance++) {
      int[] values = new int[VALUES];
      PlacementChoice[] choices = new PlacementChoice[VALUES];
      for (int value = 0; value < VALUES; value++) {
        int[] tiles = {instance * VALUES + value};
        values[value] = value;
        choices[value] =
            new PlacementChoice(tiles, tiles, random.nextInt(3), random.nextInt(2), value, false);
      }
      variables.add(
          new DecisionVariable(
              DecisionVariable.Scope.INSTANCE, instance, -1, values, choices, choices));
    }
    return new ReducedProblem(variables, List.of(), VARIABLES * VALUES, VARIABLES);
  }

  private static List<int[]> randomSolutions(Random random) {
    List<int[]> solutions = new ArrayList<>();
    while (solutions.size() < 25) {
      solutions.add(random.ints(VARIABLES, 0, VALUES).toArray());
    }
    return solutions;
  }

  /** Answers from a list. Given a source of chance, half of its limited searches give up. */
  private static final class ListModel implements OptimisationModel {
    private final ReducedProblem reduced;
    private final List<int[]> solutions;
    private final Optional<Random> chance;
    private boolean exhausted;

    ListModel(ReducedProblem reduced, List<int[]> solutions, Optional<Random> chance) {
      this.reduced = reduced;
      this.solutions = solutions;
      this.chance = chance;
    }

    @Override
    public long quickFailures() {
      return 1;
    }

    @Override
    public Optional<int[]> findAtMost(CostCriterion cost, long most, long failures) {
      exhausted = failures == UNLIMITED || chance.map(Random::nextBoolean).orElse(true);
      return solutions.stream()
          .filter(each -> exhausted && reduced.cost(cost, each) <= most)
          .findFirst();
    }

    @Override
    public boolean wasExhausted() {
      return exhausted;
    }

    @Override
    public void limit(CostCriterion cost, long most) {
      solutions.removeIf(each -> reduced.cost(cost, each) > most);
    }

    @Override
    public void fixToSmallest(int variable, int known, Consumer<int[]> better) {
      int[] smallest = Collections.min(solutions, Comparator.comparingInt(each -> each[variable]));
      solutions.removeIf(each -> each[variable] != smallest[variable]);
      if (smallest[variable] < known) {
        better.accept(smallest);
      }
    }
  }
}
