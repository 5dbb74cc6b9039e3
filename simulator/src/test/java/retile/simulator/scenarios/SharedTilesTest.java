package retile.simulator.scenarios;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import retile.api.host.Event;

class SharedTilesTest {
  private static final String THREE =
      """
      platform: {tiles: [a, b, c], links: all, capacity: {cpu: 4}}
      applications:
        - {name: allocator, replicas: 3, allocator: true}
      """;

  @Test
  void theLowestPriorityGivesWayToARepairAndTheOthersRunOn() {
    SimulatedScenario run =
        SimulatedScenario.of(
            THREE
                + """
          - {name: high, needs: {cpu: 3}}
          - {name: middle, needs: {cpu: 3}}
          - {name: low, needs: {cpu: 3}}
        events: [{at: 1s, crash: [a]}]
        """,
            1);

    assertEquals(
        List.of("stop high a", "stop low c", "start high c"),
        changes(run, "high", "middle", "low"));
  }

  @Test
  void withRoomACopyStartsBeforeTheOldOneStops() {
    SimulatedScenario run =
        SimulatedScenario.of(
            THREE
                + """
          - {name: one, needs: {cpu: 2}, only: [a, b]}
          - {name: two, needs: {cpu: 2}, only: [b]}
        events: [{at: 1s, drain: a}]
        """,
            1);

    assertEquals(List.of("start one b", "stop one a"), changes(run, "one", "two"));
  }

  @Test
  void aNodeWaitsForTheRoomThatAnotherMoveFrees() {
    SimulatedScenario run =
        SimulatedScenario.of(
            THREE
                + """
          - {name: one, needs: {cpu: 3}, only: [a, b]}
          - {name: two, needs: {cpu: 3}, only: [b, c]}
        previous: {one: [a], two: [b]}
        events: [{at: 1s, drain: a}]
        """,
            1);

    assertEquals(
        List.of("start two c", "stop two b", "start one b", "stop one a"),
        changes(run, "one", "two"));
  }

  @Test
  void ofNodesThatTradeFullTilesOnlyTheLowerStopsFirst() {
    SimulatedScenario run =
        SimulatedScenario.of(
            THREE
                + """
          - {name: one, needs: {cpu: 3}, only: [a]}
          - {name: two, needs: {cpu: 3}, only: [b]}
        events:
          - at: 1s
            apply:
              - {name: allocator, replicas: 3, allocator: true}
              - {name: one, needs: {cpu: 3}, only: [b]}
              - {name: two, needs: {cpu: 3}, only: [a]}
        """,
            1);

    assertEquals(List.of("stop two b", "start one b", "stop one a", "start two a"), changes(run));
  }

  @Test
  void eachStatefulNodeOfALostTileGoesOnFromItsOwnSnapshot() {
    SimulatedScenario run =
        SimulatedScenario.of(
            THREE
                + """
          - {name: db, nodes: [x, y, z], links: [[x, y], [y, z]], max-hops: 0, component: counter}
        events: [{at: 1s, crash: [db]}]
        """,
            1);

    List<String> restored =
        run.all(Event.Notice.class).stream()
            .filter(each -> each.millis() > 1_000 && each.event().kind().equals("log"))
            .map(each -> each.event().detail().replaceAll("from 9\\d$", "from 9x"))
            .sorted()
            .toList();
    assertEquals(
        List.of(
            "db node x: starts from 9x", "db node y: starts from 9x", "db node z: starts from 9x"),
        restored);
  }

  @Test
  void theLastOfTwoMachinesTakesAllTheWork() {
    SimulatedScenario run =
        SimulatedScenario.of(
            """
        platform: {tiles: [a, b], links: all, capacity: 4}
        applications: [{name: allocator, allocator: true}, {name: one}, {name: two}]
        previous: {allocator: [a], one: [b], two: [b]}
        events: [{at: 1s, crash: [b]}]
        """,
            1);

    assertEquals(List.of("stop one b", "stop two b", "start one a", "start two a"), changes(run));
  }

  @Test
  void ofNeighboursUnderWhichTilesDieTheLowerPriorityIsHeldBackFirst() {
    SimulatedScenario run =
        SimulatedScenario.of(
            """
        platform: {tiles: [a, b, c, d, e], links: all, capacity: 9}
        applications:
          - {name: allocator, replicas: 3, allocator: true}
          - {name: high, component: counter, only: [a, b, c]}
          - {name: low, component: counter, only: [a, b, c]}
        cordoned: [b]
        previous: {high: [a], low: [a]}
        events:
          - {at: 1s, crash: [a]}
          - {at: 2s, recover: [a]}
          - {at: 4s, crash: [c]}
          - {at: 5s, recover: [c]}
          - {at: 7s, crash: [a]}
        until: 8s
        """,
            1);

    assertEquals(
        Set.of(List.of(), List.of("low")),
        run.all(Event.PlanAdopted.class).stream()
            .map(each -> each.event().epoch().held())
            .collect(Collectors.toSet()));
  }

  /** Returns the starts and stops after the first event, of all applications or of some. */
  private static List<String> changes(SimulatedScenario run, String... applications) {
    List<String> changes = new ArrayList<>();
    for (SimulatedScenario.TimedEvent<Event> each : run.all(Event.class)) {
      String change =
          each.event() instanceof Event.Started started
              ? "start " + started.instance()
              : each.event() instanceof Event.Stopped stopped ? "stop " + stopped.instance() : "";
      if (each.millis() >= 1_000
          && !change.isEmpty()
          && (applications.length == 0 || Stream.of(applications).anyMatch(change::contains))) {
        changes.add(change + " " + each.tile());
      }
    }
    return changes;
  }
}
