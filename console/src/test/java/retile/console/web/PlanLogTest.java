package retile.console.web;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import retile.api.allocation.Result;
import retile.api.allocation.Score;
import retile.api.host.Event;
import retile.api.model.Application;
import retile.api.model.Faults;
import retile.api.model.Grid;
import retile.api.model.Link;
import retile.api.model.Plan;
import retile.api.model.Platform;
import retile.api.status.Epoch;

/** Which fault a plan answers, and how long the recovery took. */
class PlanLogTest {
  private final InjectedFaults causes = new InjectedFaults(Platform.mesh(new Grid(4, 4)).build());
  private final PlanLog log = new PlanLog();
  private long epoch;

  @BeforeEach
  void runTheFirstPlan() {
    notice(0, "16", "crash");
    plan(0, "1", "16");
    start(5, "1");
  }

  @Test
  void aRecoveryLastsFromTheFaultUntilTheNodesRun() {
    notice(1_000, "1", "crash");
    plan(1_200, "2", "16", "1");
    assertEquals(OptionalLong.empty(), row(2).recoveryMillis());
    start(1_260, "2");

    assertEquals(OptionalLong.empty(), row(1).recoveryMillis());
    assertEquals(OptionalLong.of(260), row(2).recoveryMillis());
    assertEquals(new Histogram(List.of(0L, 0L, 1L, 1L, 1L, 1L), 1, 260), log.recoveries());
  }

  @Test
  void aFaultThatNoPlanAnswersIsNotCounted() {
    notice(100, "9", "corrupt");
    notice(200, "8", "crash");
    notice(250, "8", "recover");
    notice(5_000, "8", "crash");
    plan(5_200, "1", "16", "8");

    assertEquals("[crash 8]", row(2).causes().toString());
    assertEquals(OptionalLong.of(200), row(2).recoveryMillis());
  }

  @Test
  void aPlanThatNeverRanEndsItsRecoveryWithTheNext() {
    notice(1_000, "1", "crash");
    notice(1_150, "2", "crash");
    plan(1_200, "2", "16", "1");
    plan(1_400, "3", "16", "1", "2");
    start(1_450, "3");

    assertEquals(OptionalLong.of(450), row(2).recoveryMillis());
    assertEquals(OptionalLong.of(300), row(3).recoveryMillis());
  }

  @Test
  void aRepairIsTimedButIsNoRecoveryFromAFault() {
    notice(1_000, "16", "recover");
    plan(1_400, "1");

    assertEquals(List.of("tile 16 back"), row(2).changes());
    assertEquals(OptionalLong.of(400), row(2).recoveryMillis());
    assertEquals(Histogram.EMPTY, log.recoveries());
  }

  @Test
  void cutsAndPartitionsExplainTheTilesTheyCutOff() {
    causes.note(100, "4", new Event.Notice("cut", "link 4-3 is cut"));
    plan(300, "1", "16", "3-4");
    causes.note(1_000, "8", new Event.Notice("cut", "link 8-4 is cut"));
    plan(1_210, "1", "16", "4");
    notice(2_000, "1", "partition");
    plan(2_220, "1", "16", "4", "13", "14");

    assertEquals(List.of("link 3-4 faulty"), row(2).changes());
    assertEquals(List.of("tile 4 faulty"), row(3).changes());
    assertEquals(
        List.of(200L, 210L, 220L),
        Stream.of(2, 3, 4).map(number -> row(number).recoveryMillis().orElseThrow()).toList());
  }

  @Test
  void aRecoveryWaitsForEveryNodeOfASharedTile() {
    notice(1_000, "1", "crash");
    Plan plan = new Plan(Map.of("pump", List.of("2"), "valve", List.of("2")));
    adopt(1_200, plan, new Faults(Set.of("16", "1"), Set.of()));
    start(1_260, "2");
    assertEquals(OptionalLong.empty(), row(2).recoveryMillis());
    log.started(1_300, "2", new Event.Started("valve", "1"));

    assertEquals(OptionalLong.of(300), row(2).recoveryMillis());
  }

  @Test
  void onlyTheLatestPlansAreKept() {
    for (int count = 0; count < PlanLog.MOST_KEPT; count++) {
      plan(count, "1");
    }
    assertEquals(PlanLog.MOST_KEPT, log.rows().size());
    assertEquals(2, log.rows().get(0).epoch());
  }

  private void notice(long millis, String tile, String kind) {
    causes.note(millis, tile, new Event.Notice(kind, ""));
  }

  private void start(long millis, String tile) {
    log.started(millis, tile, new Event.Started("pump", "1"));
  }

  /** Adopts a plan that puts the one node on a tile. A fault is a tile, or a link as in 3-4. */
  private void plan(long millis, String tile, String... faulty) {
    Set<String> tiles = new LinkedHashSet<>();
    Set<Link> links = new LinkedHashSet<>();
    for (String part : faulty) {
      String[] ends = part.split("-");
      if (ends.length == 1) {
        tiles.add(part);
      } else {
        links.add(new Link(ends[0], ends[1]));
      }
    }
    adopt(millis, new Plan(Map.of("pump", List.of(tile))), new Faults(tiles, links));
  }

  private void adopt(long millis, Plan plan, Faults faults) {
    Result result = new Result(plan, new Score(List.of(), 0, 0), true, "search", 1);
    List<Application> applications =
        List.of(Application.named("pump").build(), Application.named("valve").build());
    List<String> none = List.of();
    log.adopt(millis, new Epoch(++epoch, result, faults, none, none, none, applications), causes);
  }

  private PlanLog.PlanRecord row(int number) {
    return log.rows().get(number - 1);
  }
}
