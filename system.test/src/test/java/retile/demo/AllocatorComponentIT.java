package retile.demo;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import retile.api.console.CommandException;
import retile.api.host.Event;
import retile.file.SystemFile;

/** The allocator replicas of a running system, as the Felix shell shows and controls them. */
@Tag("paired")
class AllocatorComponentIT {
  private static final String COMPONENT = "retile.tile.osgi.AllocatorNode";
  private static final String SYSTEM =
      """
      platform: {mesh: 3x3}
      applications:
        - {name: controller, replicas: 2, component: fan.controller}
        - {name: allocator, replicas: %d, allocator: true, solvers: [search]}
      fan: {controller: controller}
      stand-ins: %s
      """;

  @TempDir Path folder;

  @Test
  void disablingTheComponentStopsTheReplicaAndEnablingItBringsItBack() throws Exception {
    try (TestDemo demo =
        new TestDemo(SystemFile.parse("s.yaml", SYSTEM.formatted(1, false)), folder)) {
      String tile = demo.tilesOf("allocator").get(0);

      demo.shell("tile " + tile + " scr:disable " + COMPONENT);
      demo.until(
          () ->
              demo.events(Event.Notice.class).stream()
                  .anyMatch(notice -> notice.kind().equals("allocator-disabled")));
      demo.until(
          () -> demo.events(Event.Stopped.class).contains(new Event.Stopped("allocator", "1")));
      demo.system.crash("1");
      // The restarts of its node fail ever more slowly: by the fourth, seven timeouts have passed.
      demo.until(
          () ->
              demo.events(Event.Notice.class).stream()
                      .filter(notice -> notice.kind().equals("node-failed"))
                      .count()
                  >= 4);
      assertEquals(1, demo.epoch().number());

      demo.shell("tile " + tile + " scr:enable " + COMPONENT);

      assertEquals(Set.of("1"), demo.awaitPlan(epoch -> epoch.number() > 1).faults().tiles());
      assertEquals(1, instancesOn(demo, tile));
    }
  }

  @Test
  void aStandInIsAnInstanceOfTheSameComponentAndOtherTilesHaveNone() throws Exception {
    try (TestDemo demo =
        new TestDemo(SystemFile.parse("s.yaml", SYSTEM.formatted(1, true)), folder)) {
      List<String> named = demo.system.tile("1").status().orElseThrow().allocators();
      assertEquals(3, named.size());

      for (String tile : demo.system.system().problem().platform().tiles()) {
        demo.until(() -> instancesOn(demo, tile) == (named.contains(tile) ? 1 : 0));
      }
    }
  }

  private static long instancesOn(TestDemo demo, String tile) throws CommandException {
    return demo.shell("tile " + tile + " scr:info " + COMPONENT)
        .lines()
        .filter(line -> line.matches("State: +ACTIVE"))
        .count();
  }
}
