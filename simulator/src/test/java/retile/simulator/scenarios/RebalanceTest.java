package retile.simulator.scenarios;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.junit.jupiter.api.Test;
import retile.api.status.Epoch;
import retile.api.status.Order;

/** A tile returns empty, and an operator evens the platform out. */
class RebalanceTest {
  private static final String RETURNED =
      """
      platform: {tiles: [a, b, c, d], links: all, capacity: {nodes: 6}}
      applications:
        - {name: pilot, replicas: 2, standby: true, command: /opt/pilot}
        - {name: count, replicas: 3, component: counter}
        - {name: web, replicas: 2, command: /opt/web}
        - {name: log, command: /opt/log}
      events:
        - {at: 1s, crash: [d]}
        - {at: 2s, recover: [d]}
      """;

  @Test
  void theTileGetsItsShareAndKeepsIt() {
    SimulatedScenario run =
        SimulatedScenario.of(
                RETURNED
                    + """
          - {at: 4s, rebalance: true}
          - {at: 6s, rebalance: true}
          - {at: 7s, cut: [[a, b]]}
        """,
                1)
            .assertRecovered();
    Epoch even = run.planAt(6_900);
    assertEquals(run.planAt(3_900).number() + 1, even.number());
    assertEquals(2, even.result().score().moves());
    assertEquals(2, even.nodesByTile().get("d").size());
    assertTrue(run.lastPlan().number() > even.number());
    assertEquals(even.result().plan(), run.lastPlan().result().plan());
    assertEquals(1, run.notices("active").size());
  }

  @Test
  void itIsGivenUpIfThePlacementChangesFirst() {
    SimulatedScenario run =
        SimulatedScenario.of(
                RETURNED
                    + """
          - {at: 4s, rebalance: true, via: d, pause: [d], for: 100ms}
          - {at: 4s, drain: a, via: a}
        """,
                1)
            .assertRecovered();
    assertEquals(1, run.notices("order-superseded").size());
    assertNotEquals(Order.Rebalance.SOLVER, run.lastPlan().result().solver());
  }
}
