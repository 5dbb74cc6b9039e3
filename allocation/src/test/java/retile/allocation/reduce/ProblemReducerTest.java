package retile.allocation.reduce;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import retile.allocation.index.ProblemIndex;
import retile.api.model.Application;
import retile.api.model.Grid;
import retile.api.model.Plan;
import retile.api.model.Platform;
import retile.api.model.Problem;
import retile.api.solver.Budget;
import retile.api.solver.IndexedProblem;

class ProblemReducerTest {
  private final StepCounter stepCounter = new StepCounter(Budget.of(Duration.ofMinutes(1)));

  @Test
  void keepsOnePlacementForEachSetOfTilesAndPrefersFewerMoves() {
    Problem problem =
        mesh(1, 3, grid("pair", 1, 2).build())
            .withPrevious(new Plan(Map.of("pair", List.of("3", "2"))));
    DecisionVariable variable = reduced(problem).variables().get(0);
    assertEquals(
        List.of("[0, 1] moves 1", "[2, 1] moves 0"),
        Arrays.stream(variable.choices())
            .map(choice -> Arrays.toString(choice.tiles()) + " moves " + choice.moves())
            .toList());
  }

  @Test
  void differentRulesWithTheSameChoicesAreOneSymmetryClass() {
    List<DecisionVariable> variables =
        reduced(
                mesh(
                    4,
                    4,
                    grid("square", 2, 2).build(),
                    grid("upright", 2, 2).oriented(true).build(),
                    grid("allocator", 2, 2).allocator(true).build()))
            .variables();
    assertEquals(variables.get(0).symmetryClass(), variables.get(1).symmetryClass());
    assertNotEquals(variables.get(0).symmetryClass(), variables.get(2).symmetryClass());
  }

  @Test
  void goesNodeByNodeWhenThereAreTooManyPlacements() {
    ReducedProblem reduced = reduced(mesh(6, 6, grid("loose", 3, 4).maxHops(2).build()));
    assertEquals(
        Collections.nCopies(12, DecisionVariable.Scope.NODE),
        reduced.variables().stream().map(DecisionVariable::scope).toList());
    assertEquals(2 * 17, reduced.constraints().size());
  }

  @Test
  void abortsAModelThatWouldNotFitInMemory() {
    Problem problem = mesh(40, 40, grid("one", 1, 1).replicas(1000).build());
    assertEquals(
        "the model would be too large",
        assertThrows(SolveAbortedException.class, () -> reduced(problem)).getMessage());
  }

  @Test
  void runsNoSearchWhereACountOrAnEqualInstanceDecides() {
    IndexedProblem problem =
        new ProblemIndex(
            mesh(
                3,
                3,
                grid("square", 2, 2).replicas(4).build(),
                grid("wide", 2, 3).build(),
                grid("one", 1, 1).build()));
    List<String> asked = new ArrayList<>();
    BitSet running =
        new InstanceAdmission(
                new UnsharedRoom(
                    problem,
                    new ProblemReducer(problem, stepCounter, Integer.MAX_VALUE),
                    stepCounter),
                stepCounter)
            .admit(
                new Incumbent(problem, solution -> {}),
                wanted -> {
                  asked.add(wanted.toString());
                  return Optional.empty();
                });
    assertEquals(List.of("{0, 1}"), asked);
    assertEquals("{0, 5}", running.toString());
  }

  private ReducedProblem reduced(Problem problem) {
    BitSet all = new BitSet();
    all.set(0, problem.instances().size());
    return new ProblemReducer(new ProblemIndex(problem), stepCounter, Integer.MAX_VALUE)
        .reduced(all);
  }

  private static Application.Builder grid(String name, int rows, int columns) {
    return Application.named(name).grid(new Grid(rows, columns));
  }

  private static Problem mesh(int rows, int columns, Application... applications) {
    return Problem.of(Platform.mesh(new Grid(rows, columns)).build(), List.of(applications));
  }
}
