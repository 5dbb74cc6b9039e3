package retile.host;

import java.io.IOException;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;
import retile.api.host.Event;
import retile.api.net.Network;
import retile.cluster.folder.ClusterFolder;
import retile.launch.LaunchException;
import retile.render.text.EventText;
import retile.render.text.ExitStatus;
import retile.render.text.JsonOutput;
import retile.file.Text;
import retile.cluster.request.EventLines;
import retile.cluster.request.EpochCodec;

/** {@code retile node}: owns the process while one node runs, through any restarts of planning. */
@Command(
    name = "node",
    description = {
      "Run one tile of a cluster, or its fan node, until SIGTERM or Ctrl-C.",
      "It hands its work over before it stops. Exit status 75 asks to be started again."
    },
    footerHeading = "%nExamples:%n",
    footer = {"  retile node rig 7", "  retile node rig fan --json"})
@SuppressWarnings("NullAway.Init") // Picocli sets the fields.
public final class NodeCommand implements Callable<Integer> {
  /** The exit status of a node that wants to be started again. */
  public static final int RESTART_STATUS = 75;

  /** The kind of the notice that a node has opened its port. */
  public static final String LISTENING = "listening";

  @Parameters(index = "0", paramLabel = "DIR", description = "A cluster folder from retile init.")
  private Path folder;

  @Parameters(index = "1", paramLabel = "NAME", description = "A tile's name, or fan.")
  private String name = "";

  @Option(
      names = "--json",
      description = "Write one JSON event a line, and all else to standard error.")
  private boolean json;

  @Mixin private WebOptions webOptions = new WebOptions();

  private Optional<NodeWeb> web = Optional.empty();

  @Option(names = "--leashed", hidden = true, description = "Run for demo --processes.")
  private boolean leashed;

  private final DemoControlPipe leash = new DemoControlPipe();

  @Spec private CommandSpec spec;

  @Override
  public Integer call() throws IOException, InterruptedException {
    PrintWriter out = spec.commandLine().getOut();
    ClusterFolder cluster = ClusterFolder.read(folder);
    cluster.node(name);
    PrintStream standardOut = System.out;
    // Felix, SCR and any bundle may print, and must not get among the events.
    System.setOut(System.err);
    Termination termination = new Termination();
    int status = ExitStatus.NO;
    try (StateLock unused = new StateLock(cluster.places(), name);
        EventLog events = new EventLog()) {
      web = webOptions.chosen().map(site -> new NodeWeb(site, name, events));

      events.listen(printer(cluster, out));
      if (leashed) {
        leash.hold(System.in, () -> termination.end(StopReason.RESTART));
      }
      StopReason ending = run(cluster, events, termination);
      while (ending == StopReason.NEXT_GENERATION) {
        ending = run(ClusterFolder.read(folder), events, termination);
      }
      status = ending == StopReason.STOP ? ExitStatus.DONE : RESTART_STATUS;
    } catch (LaunchException e) {
      spec.commandLine()
          .getErr()
          .println("retile node: " + Text.printable(String.valueOf(e.getMessage())));
    } finally {
      System.setOut(standardOut);
      termination.finish(status);
    }
    return status;
  }

  private StopReason run(ClusterFolder cluster, EventLog events, Termination termination)
      throws IOException, InterruptedException {
    try (RunningNode node = new RunningNode(cluster, name, events, termination.nextEnding())) {
      node.open();
      web.ifPresent(console -> console.open(node.framework(), cluster.system()));
      Network.Peer self = cluster.node(name);
      events.emit(
          new Event.Notice(
              LISTENING,
              "on "
                  + self.host()
                  + ", UDP port "
                  + self.port()
                  + ", in generation "
                  + cluster.generation().number()));
      if (leashed) {
        return leash.run(node);
      }
      node.awaitOthers();
      return node.run(node.endpoint(), () -> TimeUnit.NANOSECONDS.toMillis(System.nanoTime()));
    }
  }

  private EventLog.Listener printer(ClusterFolder cluster, PrintWriter out) {
    EpochCodec plans = new EpochCodec(cluster.system().problem().platform());
    return (millis, event) -> {
      if (leashed) {
        out.println(EventLines.encode(event, plans));
      } else if (json) {
        out.println(JsonOutput.event((double) millis, name, event));
      } else if (!(event instanceof Event.Thrust)) {
        out.println(EventText.line((double) millis, name, event));
      }
    };
  }
}
