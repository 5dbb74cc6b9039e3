package retile.system.cluster;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** {@code demo --processes} as a user starts it. */
@DisabledOnOs(OS.WINDOWS)
@Tag("paired")
class ProcessDemoIT {
  @TempDir Path scratch;
  private final Set<ProcessHandle> family = new HashSet<>();
  private TestProcesses nodes;
  private Process demo;

  @AfterEach
  void kill() {
    demo.descendants().forEach(family::add);
    demo.destroyForcibly();
    family.forEach(ProcessHandle::destroyForcibly);
  }

  @Test
  void faultsReachRealProcessesAndNoneOutlivesAKilledDemo() throws Exception {
    String system =
        """
        platform: {mesh: 2x2}
        applications:
          - {name: controller, replicas: 2, component: fan.controller}
          - {name: allocator, replicas: 3, allocator: true, solvers: [search]}
        fan: {controller: controller}
        events: [{at: 0s, cut: [[3, 4]]}]
        """;
    nodes = new TestProcesses(scratch);
    Path file = Files.writeString(scratch.resolve("system.yaml"), system + TestProcesses.TIMING);
    ProcessBuilder builder =
        nodes.retile(List.of(), "demo", "--processes", "--no-web", "--json", file);
    builder
        .environment()
        .put("RETILE_JAVA_OPTS", TestProcesses.JAVA_OPTIONS + " -Djava.io.tmpdir=" + scratch);
    demo =
        builder
            .redirectOutput(scratch.resolve("demo.out").toFile())
            .redirectError(scratch.resolve("demo.err").toFile())
            .start();
    nodes.awaitFaults("demo", List.of(), List.of(List.of("3", "4")));
    nodes.until(
        () ->
            nodes.events("demo", "fan").stream()
                .anyMatch(event -> event.get("state").equals("running")));
    assertEquals(5, demo.children().count());

    type("mend 3 4");
    awaitFaulty();
    type("crash 2");
    awaitFaulty("2");
    assertEquals(4, demo.children().count());
    type("recover 2");
    awaitFaulty();
    type("tile 2 lb -s");
    nodes.until(() -> Files.readString(scratch.resolve("demo.err")).contains("retile.net.jgroups"));
    type("corrupt allocator-1");
    nodes.until(() -> !nodes.events("demo", "solver-set-aside").isEmpty());

    type("pause 1 600s");
    nodes.until(
        () ->
            nodes.events("demo", "plan").stream()
                .anyMatch(
                    plan ->
                        ((List<?>) ((Map<?, ?>) plan.get("faults")).get("tiles")).contains("1")));
    demo.descendants().forEach(family::add);
    assertEquals(5, family.size());
    demo.destroyForcibly();
    nodes.until(() -> family.stream().allMatch(node -> node.info().command().isEmpty()));
  }

  private void awaitFaulty(String... tiles) {
    nodes.awaitFaults("demo", List.of(tiles), List.of());
  }

  private void type(String line) {
    new PrintWriter(demo.outputWriter(), true).println(line);
  }
}
