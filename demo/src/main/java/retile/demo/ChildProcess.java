package retile.demo;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntConsumer;
import retile.api.host.Event;
import retile.api.host.EventSink;
import retile.host.NodeCommand;
import retile.cluster.request.EventLines;
import retile.cluster.request.EpochCodec;
import retile.cluster.request.DemoControlMessage;

/** One run of a leashed {@code retile node}, and the threads that serve its pipes. */
final class ChildProcess {
  /** The start script names itself in this property, so that nodes get its flags for Java. */
  private static final String SCRIPT = "retile.script";

  private static final int MOST_UNSENT = 64;

  private final Process process;
  private final CompletableFuture<Boolean> listening = new CompletableFuture<>();
  private final BlockingQueue<Optional<DemoControlMessage>> unsent = new ArrayBlockingQueue<>(MOST_UNSENT);
  private Optional<Event.Started> running = Optional.empty();

  ChildProcess(Path folder, String name) throws IOException {
    // Ctrl-C at the demo's prompt reaches all its processes, and must not stop the nodes.
    List<String> command = new ArrayList<>(List.of("sh", "-c", "trap '' INT; exec \"$@\"", "sh"));
    String script = System.getProperty(SCRIPT);
    command.addAll(
        script != null
            ? List.of("bash", script)
            : List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-cp",
                System.getProperty("java.class.path"),
                "retile.cli.Main"));
    command.addAll(List.of("node", "--leashed", "--", folder.toString(), name));
    ProcessBuilder builder =
        new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT);
    builder.environment().put("RETILE_NO_BUILD", "1");
    process = builder.start();
  }

  /** Passes on the node's events, and at last its exit status. */
  void follow(EpochCodec plans, EventSink events, IntConsumer exited) {
    DaemonThreads.daemon("demo node input", this::write).start();
    DaemonThreads.daemon(
            "demo node events",
            () -> {
              read(plans, events);
              running.ifPresent(
                  node -> events.emit(new Event.Stopped(node.instance(), node.node())));
              listening.complete(false);
              enqueue(Optional.empty());
              exited.accept(awaitExit());
            })
        .start();
  }

  /** Returns what completes when the node has opened its port, or with false, has exited. */
  CompletableFuture<Boolean> listening() {
    return listening;
  }

  /** Never blocks, even if someone has frozen the process. */
  void tell(DemoControlMessage tug) {
    enqueue(Optional.of(tug));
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
      for (Optional<DemoControlMessage> next = unsent.take(); next.isPresent(); next = unsent.take()) {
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
    if (event instanceof Event.Notice notice && notice.kind().equals(NodeCommand.LISTENING)) {
      listening.complete(true);
      return;
    }
    if (event instanceof Event.Started started) {
      running = Optional.of(started);
    } else if (event instanceof Event.Stopped stopped) {
      running =
          running.filter(
              node -> !node.equals(new Event.Started(stopped.instance(), stopped.node())));
    }
    events.emit(event);
  }
}
