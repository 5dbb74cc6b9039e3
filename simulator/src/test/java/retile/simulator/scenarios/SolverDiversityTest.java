package retile.simulator.scenarios;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** No plan rests on one solver alone. */
class SolverDiversityTest {
  @Test
  void theStandInsOfTheFirstPlanUseThreeSolvers() {
    SimulatedScenario run = SimulatedScenario.onPaper("until: 1s");
    assertEquals(Set.of("search", "choco", "ojalgo"), run.solversBehindLastPlan());
    assertEquals(List.of(), run.notices("plan-checked"));
  }

  @Test
  void aRepairByStandInsWithOneWarmSolverIsCheckedByAnother() {
    SimulatedScenario run =
        SimulatedScenario.of(
            """
        platform: {mesh: 3x3}
        applications: [{name: allocator, replicas: 3, allocator: true, only: [1, 2, 3, 7, 8, 9]}]
        previous: {allocator-1: [1], allocator-2: [2], allocator-3: [3]}
        events: [{at: 2s, crash: [1, 2, 3]}]
        """,
            1);

    assertEquals(Set.of("search"), run.solversBehindLastPlan());
    assertEquals(
        List.of("ojalgo confirms the plan of epoch 2, which search called the best"),
        run.notices("plan-checked").stream().map(notice -> notice.event().detail()).toList());
  }

  @Test
  void aSystemThatNamesOneSolverHasNoSecondOpinion() {
    SimulatedScenario run =
        SimulatedScenario.of(
            "platform: {mesh: 3x3}\napplications: [{name: allocator, replicas: 3, allocator: true, solvers: [search]}]",
            1);
    assertEquals(Set.of("search"), run.solversBehindLastPlan());
    assertEquals(List.of(), run.notices("plan-checked"));
  }
}
