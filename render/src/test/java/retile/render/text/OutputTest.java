package retile.render.text;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import retile.allocation.PlanAllocation;
import retile.api.allocation.Result;
import retile.api.allocation.Score;
import retile.api.host.Event;
import retile.api.model.Faults;
import retile.api.model.Link;
import retile.api.model.Plan;
import retile.api.model.Platform;
import retile.api.model.Problem;
import retile.api.status.Epoch;
import retile.api.status.FanState;
import retile.file.SystemFile;

class OutputTest {
  private static final Platform PLATFORM =
      Platform.graph(List.of("1", "5", "6"), List.of()).build();
  private static final Epoch EPOCH =
      new Epoch(
          2,
          new Result(
              new Plan(Map.of("a\"b", List.of("1", "5"))),
              new Score(List.of("led"), 2, 90),
              true,
              "choco",
              0.0004),
          new Faults(Set.of("6"), Set.of(new Link("1", "2"))),
          List.of("6"),
          List.of("16"),
          List.of("16"),
          List.of());

  @Test
  void aPlanEventHasTheResultAndItsInput() {
    assertEquals(
        """
        {"t":1250,"tile":"3","event":"plan","epoch":2,"placement":{"a\\"b":["1","5"]},\
        "dropped":["led"],"moves":2,"distance":90,"optimal":true,"solver":"choco","millis":0.0004,\
        "faults":{"tiles":["6"],"links":[["1","2"]]},"cordoned":["16"],"blamed":["6"],\
        "held":[],"members":["1","5"],"active":{},"avoided":{}}\
        """,
        JsonOutput.event(1250, "3", new Event.PlanAdopted(EPOCH), PLATFORM));
  }

  @Test
  void aPlanNamesWhatIsHeldBackAndItsFaultyMembers() {
    Epoch epoch =
        new Epoch(
            2,
            EPOCH.result(),
            EPOCH.faults(),
            List.of(),
            List.of(),
            List.of(),
            List.of(),
            List.of("6"),
            List.of("led"));
    Map<String, Object> fields = JsonOutput.fields(epoch, PLATFORM);

    assertEquals(List.of("led"), fields.get("dropped"));
    assertEquals(List.of("led"), fields.get("held"));
    assertEquals(List.of("1", "5", "6"), fields.get("members"));
    assertEquals(
        "epoch 2: 1 running, 2 moves; held back led; faulty 6; cut 1-2; by choco",
        EventText.detail(epoch));
  }

  @Test
  void otherEventsHaveTheirFields() {
    assertEquals(
        """
        {"t":0.5,"tile":"1","event":"started","instance":"led","node":"2"}
        {"t":0.5,"tile":"1","event":"stopped","instance":"led","node":"2"}
        {"t":0.5,"tile":"1","event":"fan","state":"holding"}
        {"t":0.5,"tile":"1","event":"thrust","value":null,"target":5.5}
        {"t":0.5,"tile":"1","event":"ballot","detail":"two\\nlines"}
        """,
        Stream.of(
                new Event.Started("led", "2"),
                new Event.Stopped("led", "2"),
                new Event.FanChanged(FanState.HOLDING),
                new Event.Thrust(Double.NaN, 5.5),
                new Event.Notice("ballot", "two\nlines"))
            .map(event -> JsonOutput.event(0.5, "1", event, PLATFORM) + "\n")
            .collect(Collectors.joining()));
  }

  @Test
  void anEventIsOneLineForAPerson() {
    assertEquals(
        "   1.250s  3    plan      epoch 2: 1 running, 2 moves; dropped led; faulty 6; blamed 6; cut 1-2; cordoned 16; by choco",
        EventText.line(1250, "3", new Event.PlanAdopted(EPOCH)));
    assertTrue(EventText.line(0, "1", new Event.Notice("note", "a\nb")).endsWith("a\\u000ab"));
  }

  @Test
  void aLargeTorusIsDrawnInCodes() {
    assertEquals(
        """
        1:  A1 A2 .  .  .  .  .  .  .  .  .  . x
               x
        13: #  .  .  .  .  .  .  .  .  .  .  =
        A long-name   # faulty   = cordoned   . free
        x marks a cut link
        Links that leave the right and bottom edges wrap around.
        """,
        draw(
            """
            platform: {torus: 2x12}
            applications: [{name: long-name, replicas: 2}]
            faults: {tiles: [13], links: [[12, 1], [2, 14]]}
            cordoned: [24]
            previous: {long-name-1: [1], long-name-2: [2]}
            """));
  }

  @Test
  void aGraphIsDrawnAsATable() {
    assertEquals(
        """
        tile  holds       live links to
        a     x (in)      b
        b     x (out)     a
        c     <isolated>
        """,
        draw(
            """
            platform: {tiles: [a, b, c], links: [[a, b], [b, c]]}
            applications: [{name: x, nodes: [in, out]}]
            faults: {links: [[c, b]]}
            previous: {x: [a, b]}
            """));
  }

  @Test
  void progressAppearsAndIsErased() throws InterruptedException {
    CountDownLatch drawn = new CountDownLatch(1);
    StringWriter terminal =
        new StringWriter() {
          @Override
          public void flush() {
            if (toString().contains("halfway")) {
              drawn.countDown();
            }
          }
        };
    try (Progress progress = Progress.start(new PrintWriter(terminal), Duration.ofSeconds(10))) {
      progress.show("halfway");
      assertTrue(drawn.await(1, TimeUnit.MINUTES));
    }
    assertTrue(
        terminal.toString().matches("(?s).* s of 10.0 s: halfway\r +\r"), terminal.toString());
  }

  static String draw(String system) {
    Problem problem = SystemFile.parse("s.yaml", system).system().problem();
    return Drawing.of(problem, problem.previous(), new PlanAllocation().region(problem));
  }
}
