package retile.bench.soak;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The machines and the operator's commands. One thread does everything: whenever it waits, it reads
 * what the processes and programs have written, and passes that to the checks.
 */
final class SoakCluster {
  /** How a command ended. */
  record CommandOutcome(int status, String out, String err) {}

  /** Something that is done to the cluster. */
  interface Deed {
    void run() throws IOException;
  }

  private record TimedDeed(double seconds, Deed deed) {}

  private static final long POLL_NANOS = 50_000_000;
  private static final double STALL_SECONDS = 0.5;
  private static final double COMMAND_SECONDS = 180;

  private final Path folder;
  private final Path build;
  private final SoakJournal journal;
  private final SoakNetwork network = new SoakNetwork();
  private final Map<String, SoakMachine> machines = new ConcurrentSkipListMap<>();
  private final LiveCopies copies = new LiveCopies();
  private final List<TimedDeed> timers = new ArrayList<>();
  private final GrowingFile trace;
  private final SoakSystem system;
  private final SoakObserver observer;
  private int machinesMade;

  SoakCluster(Path folder, Path build, SoakJournal journal, int timeoutMillis, boolean planted)
      throws IOException {
    this.folder = Files.createDirectory(folder);
    this.build = build;
    this.journal = journal;
    trace = new GrowingFile(folder.resolve("trace"));
    system = new SoakSystem(trace.path(), timeoutMillis, planted);
    observer = new SoakObserver(journal, copies);
  }

  SoakSystem system() {
    return system;
  }

  SoakNetwork network() {
    return network;
  }

  SoakObserver observer() {
    return observer;
  }

  LiveCopies copies() {
    return copies;
  }

  Path folder() {
    return folder;
  }

  Path build() {
    return build;
  }

  /** Returns the operator's copy of the cluster folder. */
  Path operatorFolder() {
    return folder.resolve(SoakNetwork.OPERATOR);
  }

  /** Returns the machines of the system, without those that have been removed. */
  List<SoakMachine> machines() {
    return system.tiles.stream().map(this::machine).toList();
  }

  SoakMachine machine(String name) {
    return Objects.requireNonNull(machines.get(name), name);
  }

  double timeoutSeconds() {
    return system.timeoutMillis / 1e3;
  }

  /** Makes the network and the folders. No process is started. */
  void create() throws IOException {
    network.open();
    for (int i = 0; i < SoakSystem.MACHINES; i++) {
      addMachine();
    }
    copy(build.resolve("programs"), folder.resolve("programs"));
    CommandOutcome init =
        retile(
            List.of(
                "init",
                writeSystem(),
                "--out",
                operatorFolder().toString(),
                "--hosts",
                system.tiles.stream().map(network::addressOf).collect(Collectors.joining(","))));
    if (init.status() != 0) {
      throw new IOException("retile init failed: " + init.err());
    }
    for (SoakMachine machine : machines()) {
      copy(operatorFolder(), machine.folder());
    }
  }

  /** Plugs in a machine with a new name, and puts it in the system file. It has no folder yet. */
  SoakMachine addMachine() throws IOException {
    String name = "m" + ++machinesMade;
    network.add(name);
    SoakMachine machine = new SoakMachine(name, folder, build, network);
    machines.put(name, machine);
    system.tiles.add(name);
    return machine;
  }

  /** Unplugs the machines that the system no longer has. */
  void discardRemoved() throws IOException {
    for (SoakMachine machine : List.copyOf(machines.values())) {
      if (!system.tiles.contains(machine.name())) {
        machine.kill();
        read(machine);
        machines.remove(machine.name());
        network.remove(machine.name());
        deleteJars(machine);
      }
    }
  }

  /** Writes the wanted system, and returns the file's path. */
  String writeSystem() throws IOException {
    return Files.writeString(
            folder.resolve("step-" + journal.stepNumber() + ".yaml"), system.toYaml())
        .toString();
  }

  /** Runs a command on the operator's folder. */
  CommandOutcome operate(String command, List<String> arguments) throws IOException {
    return retile(
        Stream.concat(Stream.of(command, operatorFolder().toString()), arguments.stream())
            .toList());
  }

  /** Returns what a diagnostic command of the JDK says of a machine's JVM. */
  String inspect(SoakMachine machine, String command) throws IOException {
    return run(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "jcmd").toString(),
                Long.toString(machine.pid()),
                command),
            20)
        .out();
  }

  /** Has something done a little later, while the soak waits for something else. */
  void after(double seconds, Deed deed) {
    timers.add(new TimedDeed(journal.seconds() + seconds, deed));
  }

  /** Does at once what is still to be done later. */
  void hurry() throws IOException {
    while (!timers.isEmpty()) {
      timers.remove(0).deed().run();
    }
  }

  void pause(double seconds) throws IOException {
    await(() -> false, seconds);
  }

  /**
   * Watches the cluster until a condition holds or the time is up, and returns whether it holds.
   */
  boolean await(BooleanSupplier condition, double seconds) throws IOException {
    double end = journal.seconds() + seconds;
    for (watch(); !condition.getAsBoolean(); watch()) {
      double before = journal.seconds();
      if (before >= end) {
        return false;
      }
      LockSupport.parkNanos(POLL_NANOS);
      if (journal.seconds() - before > STALL_SECONDS) {
        journal.stalled(journal.seconds() - before);
      }
    }
    return true;
  }

  /** Ends every process, and deletes the namespaces and the jars. Any thread may call this. */
  synchronized void close() throws IOException {
    List<ProcessHandle> started = ProcessHandle.current().descendants().toList();
    machines.values().forEach(SoakMachine::kill);
    started.forEach(ProcessHandle::destroyForcibly);
    network.close();
    for (SoakMachine machine : machines.values()) {
      deleteJars(machine);
    }
  }

  static void copy(Path from, Path to) throws IOException {
    SoakNetwork.run(List.of("cp", "-a", from.toString(), to.toString()), "");
  }

  static void delete(Path path) throws IOException {
    SoakNetwork.run(List.of("rm", "-rf", path.toString()), "");
  }

  /** They are large, and no evidence. */
  private static void deleteJars(SoakMachine machine) throws IOException {
    delete(machine.folder().resolve("deploy"));
  }

  private void watch() throws IOException {
    if (Thread.currentThread().isInterrupted()) {
      throw new InterruptedIOException("the soak was stopped");
    }
    for (SoakMachine machine : machines.values()) {
      read(machine);
      if (machine.hasCrashed()) {
        observer.crashed(machine.name(), machine.exitStatus());
        machine.allowEnd();
        after(1, machine::start);
      }
    }
    observer.takeTrace(trace.newLines());
    for (TimedDeed timer : List.copyOf(timers)) {
      if (timer.seconds() <= journal.seconds() && timers.remove(timer)) {
        timer.deed().run();
      }
    }
  }

  private void read(SoakMachine machine) throws IOException {
    machine.events().newLines().forEach(line -> observer.takeEvent(machine.name(), line));
    machine.errors().newLines().forEach(line -> observer.takeError(machine.name(), line));
  }

  private CommandOutcome retile(List<String> arguments) throws IOException {
    String shown = "retile " + String.join(" ", arguments).replace(folder + "/", "");
    journal.keep("$", shown);
    CommandOutcome outcome =
        run(
            network.on(
                SoakNetwork.OPERATOR,
                Stream.concat(Stream.of(build.resolve("bin/retile").toString()), arguments.stream())
                    .toList()),
            COMMAND_SECONDS);
    outcome.out().lines().forEach(line -> journal.keep("|", line));
    outcome.err().lines().forEach(line -> observer.takeError("retile", line));
    if (!arguments.get(0).equals("status")) {
      journal.say("  " + shown + ": exit status " + outcome.status());
    }
    return outcome;
  }

  private CommandOutcome run(List<String> command, double seconds) throws IOException {
    Path out = folder.resolve("command.out");
    Path err = folder.resolve("command.err");
    Process process =
        new ProcessBuilder(command)
            .redirectOutput(out.toFile())
            .redirectError(err.toFile())
            .start();
    try {
      process.getOutputStream().close();
      await(() -> !process.isAlive(), seconds);
    } finally {
      process.destroyForcibly();
    }
    return new CommandOutcome(
        process.onExit().join().exitValue(), Files.readString(out), Files.readString(err));
  }
}
