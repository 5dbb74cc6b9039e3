package retile.api.allocation;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import retile.api.model.Plan;

class RuleTest {
  @Test
  void numbersAndLabelsStayAsTheManualGivesThem() {
    assertEquals(
        List.of(
            "0 whole",
            "1 tile",
            "2 type",
            "3 hops",
            "4 orientation",
            "5 spread",
            "6 capacity",
            "7 apart"),
        Stream.of(Rule.values()).map(rule -> rule.number() + " " + rule.label()).toList());
  }

  @Test
  void anInvalidPlanIsReportedWithItsSolverAndViolation() {
    Plan plan = new Plan(Map.of("a", List.of("1")));
    InvalidPlanException refusal =
        new InvalidPlanException("greedy", plan, new Violation(Rule.TILE, "a", "tile 1 is faulty"));
    assertEquals("solver greedy returned an invalid plan: tile 1 is faulty", refusal.getMessage());
    assertEquals(plan, refusal.plan());
  }
}
