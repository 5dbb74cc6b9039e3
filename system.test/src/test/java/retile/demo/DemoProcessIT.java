package retile.demo;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.snakeyaml.engine.v2.api.Load;
import org.snakeyaml.engine.v2.api.LoadSettings;

/** The demo as a user starts it: through the script, from another folder, in its own process. */
@DisabledOnOs(OS.WINDOWS)
@Tag("paired")
class DemoProcessIT {
  private static final String SYSTEM =
      """
      platform: {mesh: 2x3}
      applications:
        - {name: controller, replicas: 2, component: fan.controller}
        - {name: allocator, replicas: 3, allocator: true, solvers: [search]}
      fan: {controller: controller}
      timing: {heartbeat: 100ms, timeout: 700ms}
      """;

  @TempDir Path folder;
  private Path temporary;
  private Process process;

  @BeforeEach
  void makeTemporaryFolder() throws IOException {
    temporary = Files.createDirectory(folder.resolve("tmp"));
  }

  @AfterEach
  void kill() throws InterruptedException {
    process.destroyForcibly().waitFor();
  }

  @Test
  void playsAScenarioAndWritesOnlyEvents() throws Exception {
    start(SYSTEM + "events: [{at: 300ms, cut: [[3, 6]]}]\nuntil: 600ms", "", "--json");
    assertEquals(0, exitStatus(), read("err"));

    List<Map<?, ?>> events = new ArrayList<>();
    for (String line : read("out").lines().toList()) {
      events.add((Map<?, ?>) new Load(LoadSettings.builder().build()).loadFromString(line));
    }
    List<Double> times = events.stream().map(it -> ((Number) it.get("t")).doubleValue()).toList();
    assertEquals(times.stream().sorted().toList(), times);
    List<Object> kinds = events.stream().<Object>map(event -> event.get("event")).toList();
    assertEquals(0, times.get(kinds.indexOf("plan")));
    assertEquals(1, events.get(kinds.indexOf("plan")).get("epoch"));
    assertTrue(times.get(kinds.indexOf("cut")) >= 300);
    assertTrue(events.stream().allMatch(event -> event.get("tile") instanceof String));
    assertTrue(
        read("err").matches("Web console: http://127\\.0\\.0\\.1:\\d+/#token=[0-9a-f]{32}\n"),
        read("err"));
    assertEquals(List.of(), leftBehind());
  }

  @Test
  void runsPipedCommandsAndEndsWithThem() throws Exception {
    start(SYSTEM, "crash 9\nplan\n", "--no-web");
    assertEquals(0, exitStatus(), read("err"));
    assertFalse(read("out").contains("Web console"), read("out"));
    assertTrue(read("out").contains("retile> plan\nEpoch "), read("out"));
    assertEquals("no tile or instance is named \"9\"; the tiles are 1 to 6\n", read("err"));
    assertEquals(List.of(), leftBehind());
  }

  @Test
  void aNameCannotStartALineOfItsOwn() throws Exception {
    String system =
        """
        platform: {tiles: [a, "b\\nforged"], links: [[a, "b\\nforged"]]}
        applications: [{name: "x\\nforged", replicas: 2, allocator: true}]
        """;
    start(system, "plan\nvotes\nsolvers\ncrash nope\n", "--no-web");

    assertEquals(0, exitStatus(), read("err"));
    assertTrue(read("out").contains("retile> solvers"), read("out"));
    assertFalse((read("out") + read("err")).contains("\nforged"), read("out") + read("err"));
  }

  @Test
  void withNoInputRunsUntilStoppedAndClearsUpAfterAKilledRun() throws Exception {
    startAndAwaitRunning();
    process.destroyForcibly().waitFor();
    List<Path> abandoned = leftBehind();
    assertFalse(abandoned.isEmpty());

    startAndAwaitRunning();
    assertEquals(List.of(), abandoned.stream().filter(Files::exists).toList());
    process.destroy();
    assertEquals(143, exitStatus());
    assertEquals(List.of(), leftBehind());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"network: {loss: 0.1} | network", "sabotage: [1], fault: hangs | sabotage"})
  void refusesWhatOnlyTheSimulatorCanDo(String action, String key) throws Exception {
    start(SYSTEM + "events: [{at: 1s, " + action + "}]\nuntil: 2s", "");
    assertEquals(2, exitStatus());
    assertEquals(
        "my system.yaml: the demo cannot play \"%s\" (the event at 1s); use retile simulate\n"
            .formatted(key),
        read("err"));
    assertEquals("", read("out"));
  }

  private void startAndAwaitRunning() throws IOException {
    start(SYSTEM, "", "--json");
    await().atMost(TestDemo.PATIENCE).until(() -> read("err").contains("runs until it is stopped"));
    int written = read("out").length();
    await().atMost(TestDemo.PATIENCE).until(() -> read("out").indexOf("thrust", written) > 0);
  }

  private void start(String system, String input, String... options) throws IOException {
    Files.writeString(folder.resolve("my system.yaml"), system);
    List<String> command =
        new ArrayList<>(List.of(Path.of("..", "retile").toAbsolutePath().toString(), "demo"));
    command.add("my system.yaml");
    command.addAll(List.of(options));
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectInput(Files.writeString(folder.resolve("in"), input).toFile())
            .redirectOutput(folder.resolve("out").toFile())
            .redirectError(folder.resolve("err").toFile());
    builder.environment().put("RETILE_JAVA_OPTS", "-Djava.io.tmpdir=tmp");
    // A rebuild would replace the jars under the tests; Java announces these variables on stderr.
    builder.environment().put("RETILE_NO_BUILD", "1");
    builder.environment().keySet().removeIf(name -> name.matches(".*JAVA_(TOOL_)?OPTIONS"));
    process = builder.start();
  }

  private int exitStatus() throws InterruptedException {
    assertTrue(process.waitFor(TestDemo.PATIENCE.toSeconds(), TimeUnit.SECONDS), "it did not end");
    return process.exitValue();
  }

  private String read(String name) throws IOException {
    return Files.readString(folder.resolve(name));
  }

  private List<Path> leftBehind() throws IOException {
    try (Stream<Path> files = Files.list(temporary)) {
      return files.toList();
    }
  }
}
