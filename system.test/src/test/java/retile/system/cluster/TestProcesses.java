package retile.system.cluster;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.awaitility.core.ConditionTimeoutException;
import org.snakeyaml.engine.v2.api.Load;
import org.snakeyaml.engine.v2.api.LoadSettings;
import retile.cli.CommandResult;
import retile.cluster.folder.FreePorts;

/** Real {@code retile node} processes for a test, each with its events in a file. */
final class TestProcesses implements AutoCloseable {
  static final Duration PATIENCE = Duration.ofSeconds(90);

  /** So long that a busy test machine does not pass for a fault. */
  static final String TIMING =
      "timing: {heartbeat: 100ms, timeout: 700ms, solve-limit: 10s, start-up: 30s}\n";

  /** For a test that fails on any false fault, even while another starts its processes. */
  static final String LENIENT_TIMING =
      "timing: {heartbeat: 100ms, timeout: 1200ms, solve-limit: 10s, start-up: 60s}\n";

  /**
   * The warm-up takes most of a process's start. The tests of the manual and of the jars have it.
   */
  static final String JAVA_OPTIONS = "-Dretile.no-warm-up=true";

  private final Path scratch;
  private final Map<String, Process> processes = new TreeMap<>();

  TestProcesses(Path scratch) {
    this.scratch = scratch;
  }

  /** Makes a cluster folder in the scratch folder, for some peers on free ports of loopback. */
  Path init(String name, String system, int peers) throws IOException {
    Path folder = scratch.resolve(name);
    Path file = Files.writeString(scratch.resolve("system.yaml"), system);
    CommandResult.of("init", file, "--out", folder, "--local", "--base-port", FreePorts.find(peers))
        .done();
    return folder;
  }

  /** Prepares the command as a user runs it, after some words such as {@code ip netns exec}. */
  ProcessBuilder retile(List<String> prefix, Object... arguments) {
    List<String> command = new ArrayList<>(prefix);
    command.add(Path.of("..", "retile").toAbsolutePath().toString());
    Stream.of(arguments).map(Object::toString).forEach(command::add);
    ProcessBuilder builder = new ProcessBuilder(command);
    builder.environment().put("RETILE_NO_BUILD", "1");
    builder.environment().put("RETILE_JAVA_OPTS", JAVA_OPTIONS);
    builder.environment().put("RUNTIME_DIRECTORY", scratch.toString());
    return builder;
  }

  void start(Path folder, String name, String... prefix) throws IOException {
    start(name, retile(List.of(prefix), "node", folder, name, "--json")).getOutputStream().close();
  }

  /** Starts any process, whose output is then known by a name. */
  Process start(String name, ProcessBuilder builder) throws IOException {
    Process process =
        builder.redirectOutput(file(name, "out")).redirectError(file(name, "err")).start();
    processes.put(name, process);
    return process;
  }

  /** Runs a command in a process of its own, to its end. */
  CommandResult run(List<String> prefix, String input, Object... arguments)
      throws IOException, InterruptedException {
    Process process =
        retile(prefix, arguments)
            .redirectInput(Files.writeString(scratch.resolve("input"), input).toFile())
            .redirectOutput(file("command", "out"))
            .redirectError(file("command", "err"))
            .start();
    try {
      assertTrue(process.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS), "it did not end");
      return new CommandResult(process.exitValue(), read("command", "out"), read("command", "err"));
    } finally {
      process.destroyForcibly();
    }
  }

  Process process(String name) {
    return processes.get(name);
  }

  void kill(String name) {
    process(name).destroyForcibly().onExit().join();
  }

  /** Returns a node's events of one kind, in its present life. */
  List<Map<?, ?>> events(String name, String kind) {
    String text = read(name, "out");
    return text.substring(0, text.lastIndexOf('\n') + 1)
        .lines()
        .filter(line -> line.contains("\"event\":\"" + kind + "\""))
        .<Map<?, ?>>map(TestProcesses::parse)
        .toList();
  }

  /** Waits until a node's newest plan has exactly some faults, and returns that plan. */
  Map<?, ?> awaitFaults(String name, List<String> tiles, List<List<String>> links) {
    AtomicReference<Map<?, ?>> newest = new AtomicReference<>(Map.of());
    until(
        () -> {
          events(name, "plan").forEach(newest::set);
          return Map.of("tiles", tiles, "links", links).equals(newest.get().get("faults"));
        });
    return newest.get();
  }

  void until(Callable<Boolean> condition) {
    try {
      await().atMost(PATIENCE).pollInterval(Duration.ofMillis(50)).until(condition);
    } catch (ConditionTimeoutException e) {
      throw new AssertionError(log(), e);
    }
  }

  /** Returns what every process has written, less the fan's samples. */
  String log() {
    StringBuilder log = new StringBuilder("after these events:\n");
    processes.keySet().forEach(name -> log.append(read(name, "out")).append(read(name, "err")));
    return log.toString().replaceAll(".*\"thrust\".*\n", "");
  }

  static Map<?, ?> parse(String json) {
    return (Map<?, ?>) new Load(LoadSettings.builder().build()).loadFromString(json);
  }

  static String tileOf(Map<?, ?> plan, String instance) {
    return (String) ((List<?>) ((Map<?, ?>) plan.get("placement")).get(instance)).get(0);
  }

  private File file(String name, String stream) {
    return scratch.resolve(name + "." + stream).toFile();
  }

  String read(String name, String stream) {
    try {
      return Files.readString(file(name, stream).toPath());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    processes.keySet().forEach(this::kill);
  }
}
