package retile.demo;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.IntConsumer;
import retile.api.host.Event;
import retile.api.host.EventSink;
import retile.cluster.request.DemoControlMessage;
import retile.cluster.request.EpochCodec;
import retile.cluster.request.EventLines;
import retile.launch.LaunchProperty;
import retile.render.text.ExitStatus;

/**
 * One run of {@code retile node} under the demo's control, and the threads that serve its pipes.
 */
final class ChildProcess {

  private static final int MOST_UNSENT = 64;
  private static final long QUIT_SECONDS = 25;

  private final Process process;
  private final CompletableFuture<Boolean> listening = new CompletableFuture<>();
  private final BlockingQueue<Optional<DemoControlMessage>> unsent =
      new ArrayBlockingQueue<>(MOST_UNSENT);
  private final Set<Event.Started> running = new LinkedHashSet<>();
  private volatile boolean fencedItself;

  ChildProcess(Path folder, String name) throws IOException {
    // Ctrl-C at the demo's prompt reaches all its processes, and must not stop the peers.
    List<String> command = new ArrayList<>(List.of("sh", "-c", "trap '' INT; exec \"$@\"", "sh"));
    // Through the start script, the processes get the flags for Java that a real tile has.
    String script =
        LaunchProperty.SCRIPT
            .text()
            .orElseThrow(
                () -> new IOException("only the retile command can run the tiles as processes"));
    command.addAll(List.of("bash", script, "node", "--controlled", "--", folder.toString(), name));
    ProcessBuilder builder =
        new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT);
    builder.environment().put("RETILE_NO_BUILD", "1");
    process = builder.start();
  }

  /** Passes on the peer's events, and at last its exit status. */
  void follow(EpochCodec plans, EventSink events, IntConsumer exited) {
    DaemonThreads.daemon("demo node input", this::write).start();
    DaemonThreads.daemon(
            "demo node events",
            () -> {
              read(plans, events);
              running.forEach(node -> events.emit(new Event.Stopped(node.instance(), node.node())));
              listening.complete(false);
              enqueue(Optional.empty());
              exited.accept(awaitExit());
            })
        .start();
  }

  /** Returns what completes when the peer has opened its port, or with false, has exited. */
  CompletableFuture<Boolean> listening() {
    return listening;
  }

  /** Never blocks, even if someone has frozen the process. */
  void tell(DemoControlMessage sendControl) {
    enqueue(Optional.of(sendControl));
  }

  /** Has the process stop in order, and kills it if that takes too long. */
  void quit() {
    enqueue(Optional.empty());
    CompletableFuture.delayedExecutor(QUIT_SECONDS, TimeUnit.SECONDS, Runnable::run)
        .execute(this::kill);
  }

  /**
   * Returns whether the process has ended to be started again. Its guard may have killed it
   * meanwhile.
   */
  boolean wantsRestart(int status) {
    return status == ExitStatus.RESTART || fencedItself;
  }

  void kill() {
    // Not Process.destroyForcibly, which would discard the events that are still in the pipe.
    process.toHandle().destroyForcibly();
  }

  int awaitExit() {
    return process.onExit().join().exitValue();
  }

  private void enqueue(Optional<DemoControlMessage> next) {
    while (!unsent.offer(next)) {
      unsent.poll();
    }
  }

  private void write() {
    try (Writer input = process.outputWriter(StandardCharsets.UTF_8)) {
      for (Optional<DemoControlMessage> next = unsent.take();
          next.isPresent();
          next = unsent.take()) {
        input.write(next.get().encode() + "\n");
        input.flush();
      }
    } catch (IOException | InterruptedException gone) {
      // The reader reports the exit.
    }
  }

  private void read(EpochCodec plans, EventSink events) {
    try (BufferedReader output = process.inputReader(StandardCharsets.UTF_8)) {
      for (String line = output.readLine(); line != null; line = output.readLine()) {
        try {
          take(EventLines.decode(line, plans), events);
        } catch (IOException | IllegalArgumentException cutShort) {
          // Its writer was killed in the middle of it.
        }
      }
    } catch (IOException broken) {
      kill();
    }
  }

  private void take(Event event, EventSink events) {
    if (event instanceof Event.Notice notice && notice.kind().equals(EventLines.LISTENING)) {
      listening.complete(true);
      return;
    }
    if (event instanceof Event.Started started) {
      running.add(started);
    } else if (event instanceof Event.Stopped stopped) {
      running.remove(new Event.Started(stopped.instance(), stopped.node()));
    } else if (event instanceof Event.Notice notice && notice.kind().equals(EventLines.FENCED)) {
      fencedItself = true;
    }
    events.emit(event);
  }
}
