package retile.bench.soak;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One machine: its own copy of the cluster folder, its disk, and the tile's process. */
final class SoakMachine {
  private final String name;
  private final Path home;
  private final Path syncDelay;
  private final GrowingFile events;
  private final GrowingFile errors;
  private final ProcessBuilder builder;
  private volatile @Nullable Process process;
  private boolean mayEnd;
  private boolean frozen;

  /** The machine's files go in a new folder of the parent, and its output beside that. */
  SoakMachine(String name, Path parent, Path build, SoakNetwork network) throws IOException {
    this.name = name;
    home = Files.createDirectory(parent.resolve(name));
    syncDelay = home.resolve("sync-delay");
    events = new GrowingFile(parent.resolve(name + ".out"));
    errors = new GrowingFile(parent.resolve(name + ".err"));
    builder =
        new ProcessBuilder(
                network.on(
                    name,
                    List.of(
                        build.resolve("bin/retile").toString(),
                        "node",
                        folder().toString(),
                        name,
                        "--json")))
            .redirectOutput(ProcessBuilder.Redirect.appendTo(events.path().toFile()))
            .redirectError(ProcessBuilder.Redirect.appendTo(errors.path().toFile()));
    builder
        .environment()
        .putAll(
            Map.of(
                "LD_PRELOAD", build.resolve("slow-disk.so").toString(),
                "SYNC_DELAY_FILE", syncDelay.toString(),
                "RUNTIME_DIRECTORY", home.toString(),
                "RETILE_JAVA_OPTS", "-Djava.io.tmpdir=" + home));
  }

  String name() {
    return name;
  }

  Path home() {
    return home;
  }

  Path folder() {
    return home.resolve("cluster");
  }

  GrowingFile events() {
    return events;
  }

  GrowingFile errors() {
    return errors;
  }

  long pid() {
    return Objects.requireNonNull(process, name).pid();
  }

  boolean isRunning() {
    return Optional.ofNullable(process).filter(Process::isAlive).isPresent();
  }

  int exitStatus() {
    return Objects.requireNonNull(process, name).exitValue();
  }

  /** Returns whether the process has ended although nothing asked it to. */
  boolean hasCrashed() {
    return process != null && !isRunning() && !mayEnd;
  }

  void allowEnd() {
    mayEnd = true;
  }

  /** Starts the process unless it runs, and lets it go on if it is frozen. */
  void start() throws IOException {
    if (!isRunning()) {
      Process started = builder.start();
      process = started;
      started.getOutputStream().close();
    } else if (frozen) {
      signal("CONT");
    }
    frozen = false;
    mayEnd = false;
  }

  void kill() {
    allowEnd();
    Optional.ofNullable(process).ifPresent(running -> running.destroyForcibly().onExit().join());
  }

  void terminate() throws IOException {
    allowEnd();
    signal("TERM");
  }

  /** Stops the JVM alone, so that its programs run on. */
  void freeze() throws IOException {
    frozen = true;
    signal("STOP");
  }

  void delaySyncs(int millis) throws IOException {
    Files.writeString(syncDelay, Integer.toString(millis));
  }

  private void signal(String signal) throws IOException {
    if (isRunning()) {
      SoakNetwork.run(List.of("sh", "-c", "kill -" + signal + " " + pid()), "");
    }
  }
}
