package retile.program;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import retile.api.host.Event;
import retile.api.model.Application;
import retile.api.model.Health;
import retile.api.model.Instance;
import retile.api.model.Program;
import retile.api.model.Supervision;
import retile.api.node.NodeContext;
import retile.api.run.NodeRun;
import retile.api.run.ProgramFolders;
import retile.api.run.RunContext;
import retile.program.limits.TileLimits;

/** Stands in for a tile, with real programs in a folder. */
final class TestTile implements RunContext, AutoCloseable {
  final List<String> lines = Collections.synchronizedList(new ArrayList<>());
  final List<Event> events = new CopyOnWriteArrayList<>();
  final CompletableFuture<String> processEnd = new CompletableFuture<>();
  volatile OptionalLong lease = OptionalLong.empty();
  volatile boolean cutOff;
  TileLimits limits = TileLimits.none();
  private final Path folder;
  private final List<NodeRun> runs = new ArrayList<>();
  private Application application;

  TestTile(Path folder) {
    assumeTrue(
        Stream.of("bash", "setsid", "flock")
                .allMatch(tool -> Files.exists(Path.of("/usr/bin", tool)))
            || "true".equals(System.getenv("CI")),
        "needs Linux with bash and util-linux");
    this.folder = folder;
  }

  NodeRun start(String line) {
    return start(Program.of(Program.shell(line)));
  }

  NodeRun start(Program program) {
    return start(Application.named("job").program(program).build());
  }

  NodeRun start(String line, Health health) {
    return start(
        Application.named("job")
            .program(Program.of(Program.shell(line)))
            .supervision(Supervision.DEFAULT.withHealth(health))
            .build());
  }

  NodeRun start(Application given) {
    application = given;
    return started(new ProgramRun(host(false), this));
  }

  NodeRun watch(NodeRun component, Supervision supervision, boolean ownProcess) {
    application = Application.named("job").supervision(supervision).build();
    return started(new WatchedComponent(host(ownProcess), this, component));
  }

  Path work() {
    return folder.resolve("work/job/1");
  }

  /** Returns the processes whose ids the program has written on lines of their own. */
  List<Long> awaitPids(int count) {
    Supplier<List<Long>> pids =
        () ->
            List.copyOf(lines).stream()
                .filter(line -> line.matches("\\d+"))
                .map(Long::valueOf)
                .toList();
    until(() -> pids.get().size() >= count);
    return pids.get();
  }

  static String awaitFailure(NodeRun run) {
    until(run::hasEnded);
    return run.failure();
  }

  static void until(Callable<Boolean> condition) {
    await()
        .atMost(Duration.ofSeconds(60))
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(5))
        .until(condition);
  }

  /** A zombie does not count, as a container may have nothing that reaps it. */
  static boolean isAlive(long pid) {
    try {
      return !Files.readString(Path.of("/proc/" + pid + "/stat")).contains(") Z ");
    } catch (IOException gone) {
      return false;
    }
  }

  @Override
  public NodeContext node() {
    Instance instance = application.instances().get(0);
    InvocationHandler answers =
        (proxy, method, arguments) ->
            switch (method.getName()) {
              case "instance" -> instance;
              case "node" -> "1";
              case "token", "epoch" -> 42L;
              case "isActive" -> true;
              default -> throw new UnsupportedOperationException(method.getName());
            };
    return (NodeContext)
        Proxy.newProxyInstance(
            getClass().getClassLoader(), new Class<?>[] {NodeContext.class}, answers);
  }

  @Override
  public OptionalLong leaseUntil() {
    return lease;
  }

  @Override
  public void fetch(Consumer<Optional<byte[]>> reply) {
    reply.accept(Optional.empty());
  }

  @Override
  public void cutOff() {
    cutOff = true;
  }

  @Override
  public void onChange() {}

  @Override
  public void close() {
    runs.forEach(NodeRun::kill);
    runs.forEach(TestTile::awaitFailure);
  }

  private NodeRun started(NodeRun run) {
    runs.add(run);
    run.start();
    return run;
  }

  private ProgramHost host(boolean ownProcess) {
    return new ProgramHost(
        "pi 1",
        Optional.of(new ProgramFolders(folder, folder.resolve("work"))),
        events::add,
        (instance, node, line) -> lines.add(line),
        ownProcess ? Optional.of(processEnd::complete) : Optional.empty(),
        limits);
  }
}
