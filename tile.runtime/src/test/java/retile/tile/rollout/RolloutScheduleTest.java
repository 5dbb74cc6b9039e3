package retile.tile.rollout;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import retile.api.model.Plan;
import retile.tile.TestSystems;
import retile.tile.plan.Decision;
import retile.tile.plan.NodeId;
import retile.tile.plan.PeerIndex;
import retile.tile.plan.View;

/** Plays schedules with the tiles taking their turns in random order. */
class RolloutScheduleTest {
  private final PeerIndex peers = TestSystems.peers();

  @Test
  void anyChangeOfPlanFinishesAndLeavesAtMostOneNodeOfAnApplicationWithoutACopy() {
    Random random = new Random(1);
    for (int round = 0; round < 2_000; round++) {
      play(shuffled(random), shuffled(random), random);
    }
  }

  @Test
  void withRoomANodeStartsBeforeItsOldCopyStops() {
    RolloutSchedule schedule =
        schedule(Map.of("one-1", List.of("1")), Map.of("one-1", List.of("2")), List.of());

    assertEquals(List.of(), schedule.before(start(1, "one-1")));
    assertEquals(List.of(start(1, "one-1")), schedule.before(stop(0, "one-1")));
  }

  @Test
  void aReplicaThatIsDownStartsBeforeAnotherMoves() {
    RolloutSchedule schedule =
        schedule(
            Map.of("one-1", List.of("1"), "one-2", List.of("2")),
            Map.of("one-1", List.of("3"), "one-2", List.of("4")),
            List.of(1));

    assertEquals(List.of(), schedule.before(start(3, "one-2")));
    assertEquals(List.of(start(3, "one-2")), schedule.before(start(2, "one-1")));
  }

  @Test
  void aRingIsBrokenAtItsLowestPriority() {
    RolloutSchedule schedule =
        schedule(
            Map.of("one-1", List.of("1"), "one-2", List.of("2")),
            Map.of("one-1", List.of("2"), "one-2", List.of("1")),
            List.of());

    assertEquals(List.of(), schedule.before(stop(1, "one-2")));
    assertEquals(List.of(start(1, "one-1")), schedule.before(stop(0, "one-1")));
  }

  @Test
  void aRingIsBrokenAtAnApplicationThatHasOnlyOneInstanceInIt() {
    RolloutSchedule schedule =
        schedule(
            Map.of("pair-1", List.of("1", "5"), "one-1", List.of("2"), "one-2", List.of("3")),
            Map.of("pair-1", List.of("2", "5"), "one-1", List.of("3"), "one-2", List.of("1")),
            List.of());

    assertEquals(List.of(), schedule.before(stop(0, "pair-1")));
    assertEquals(List.of(start(0, "one-2")), schedule.before(stop(2, "one-2")));
  }

  private static RolloutStep start(int tile, String instance) {
    return RolloutStep.start(tile, NodeId.parse(instance, "1"));
  }

  private static RolloutStep stop(int tile, String instance) {
    return RolloutStep.stop(tile, NodeId.parse(instance, "1"));
  }

  private RolloutSchedule schedule(
      Map<String, List<String>> previous, Map<String, List<String>> plan, List<Integer> faulty) {
    return new RolloutSchedule(
        peers,
        new Decision(
            2,
            new View(
                faulty,
                List.of(),
                List.of(),
                Map.of(),
                List.of(),
                TestSystems.peers().origin().operatorSettings()),
            new Plan(previous),
            new Plan(plan)));
  }

  /** Puts the three single nodes on three of four tiles, so that chains and rings are common. */
  private static Map<String, List<String>> shuffled(Random random) {
    List<String> tiles = new ArrayList<>(List.of("1", "2", "3", "4"));
    Collections.shuffle(tiles, random);
    return Map.of(
        "one-1", tiles.subList(0, 1), "one-2", tiles.subList(1, 2), "one-3", tiles.subList(2, 3));
  }

  private void play(
      Map<String, List<String>> previous, Map<String, List<String>> plan, Random random) {
    RolloutSchedule schedule = schedule(previous, plan, List.of());
    Map<Integer, String> running = byTile(previous);
    Map<Integer, String> wanted = byTile(plan);
    Set<RolloutStep> done = new HashSet<>();
    while (!running.equals(wanted)) {
      List<RolloutStep> ready =
          IntStream.range(0, 4)
              .filter(tile -> !Objects.equals(running.get(tile), wanted.get(tile)))
              .mapToObj(
                  tile ->
                      running.containsKey(tile)
                          ? stop(tile, running.get(tile))
                          : start(tile, wanted.get(tile)))
              .filter(step -> done.containsAll(schedule.before(step)))
              .toList();
      assertFalse(ready.isEmpty(), "stuck between " + previous + " and " + plan);
      RolloutStep step = ready.get(random.nextInt(ready.size()));
      running.compute(step.tile(), (tile, old) -> step.starts() ? wanted.get(tile) : null);
      done.add(step);
      assertTrue(
          Set.copyOf(running.values()).size() >= 2,
          "two down between " + previous + " and " + plan);
    }
  }

  private Map<Integer, String> byTile(Map<String, List<String>> placement) {
    Map<Integer, String> nodes = new HashMap<>();
    placement.forEach((instance, tiles) -> nodes.put(peers.position(tiles.get(0)), instance));
    return nodes;
  }
}
