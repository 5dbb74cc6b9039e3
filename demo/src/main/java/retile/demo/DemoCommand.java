package retile.demo;

import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;
import retile.file.Durations;
import retile.file.InputException;
import retile.file.SystemFile;
import retile.launch.LaunchException;
import retile.render.text.ExitStatus;
import retile.file.Text;
import retile.cluster.deploy.BundleJar;
import retile.cluster.deploy.JarArgument;
import retile.host.WebOptions;
import retile.scenario.Scenario;
import retile.scenario.ScenarioStep;

/** {@code retile demo}: reads the file, and owns the process while the system runs. */
@Command(
    name = "demo",
    description = {
      "Run a system in real time, with one Felix framework for each tile and the fan node.",
      "Opens a shell, or, if FILE has 'until', plays its events and exits."
    },
    footerHeading = "%nExamples:%n",
    footer = {
      "  retile demo                                the paper's system; try 'crash 6'",
      "  retile demo examples/paper-results.yaml    the paper's results, played in order",
      "  retile demo scenario.yaml --json           the events, for a program"
    })
@SuppressWarnings("NullAway.Init") // Picocli sets the fields.
public final class DemoCommand implements Callable<Integer> {
  private static final String PAPER = "paper.yaml";

  /** Each framework takes tens of megabytes and some threads. */
  private static final int MOST_TILES = 256;

  @Parameters(
      arity = "0..1",
      paramLabel = "FILE",
      description = "A system file. Default: the paper's 16 tiles and fan.")
  private @Nullable Path file;

  @Option(
      names = "--json",
      description = "Write one JSON event a line, and all else to standard error.")
  private boolean json;

  @Option(
      names = "--processes",
      description = "Run each node in a process of its own, over UDP on loopback.")
  private boolean processes;

  @Option(
      names = "--deploy",
      paramLabel = "JAR",
      description = "Give every tile this bundle of your own. May be repeated.")
  private List<Path> jars = new ArrayList<>();

  @Mixin private WebOptions web = new WebOptions();

  @Option(names = "--no-web", description = "Serve no web console. Default: one on port 8642.")
  private boolean noWeb;

  @Spec private CommandSpec spec;

  @Override
  public Integer call() throws IOException, InterruptedException {
    PrintWriter out = spec.commandLine().getOut();
    PrintWriter err = spec.commandLine().getErr();
    if (noWeb && web.chosen().isPresent()) {
      throw new ParameterException(spec.commandLine(), "--web cannot go with --no-web");
    }
    Scenario scenario = read(warning -> err.println(Text.printable(warning)));
    refuseWhatCannotRun(scenario);
    List<BundleJar> bundles = jars.stream().map(JarArgument::read).toList();

    PrintStream standardOut = System.out;
    // Felix, SCR and any bundle may print, and must not get among the events.
    System.setOut(System.err);
    boolean onTerminal = !json && scenario.until().isEmpty() && hasTerminal();
    try (Prompt prompt =
        onTerminal ? new TerminalPrompt() : new PlainPrompt(System.in, json ? err : out, err)) {
      DemoWeb console = new DemoWeb(scenario.system(), noWeb ? Optional.empty() : Optional.of(web));
      return new DemoSession(
              scenario, processes, prompt, json ? Optional.of(out) : Optional.empty(), console)
          .run(bundles);
    } catch (LaunchException e) {
      err.println("retile demo: " + Text.printable(String.valueOf(e.getMessage())));
      return ExitStatus.NO;
    } finally {
      System.setOut(standardOut);
    }
  }

  @SuppressWarnings("SystemConsoleNull") // ./retile sets jdk.console, so null holds on Java 22 too.
  private static boolean hasTerminal() {
    return System.console() != null;
  }

  private Scenario read(Consumer<String> warnings) throws IOException {
    if (file != null) {
      return SystemFile.read(file, warnings);
    }
    try (InputStream paper = DemoCommand.class.getResourceAsStream(PAPER)) {
      return SystemFile.parse(PAPER, Objects.requireNonNull(paper).readAllBytes(), warnings);
    }
  }

  private void refuseWhatCannotRun(Scenario scenario) {
    int tiles = scenario.system().problem().platform().tiles().size();
    if (tiles > MOST_TILES) {
      throw refusal("the demo runs at most " + MOST_TILES + " tiles, not " + tiles);
    }
    for (ScenarioStep step : scenario.steps()) {
      Optional<String> key = DemoFaultInjector.refusedKey(step.action());
      if (key.isPresent()) {
        String when = step.isAtStart() ? "start" : Durations.format(step.at());
        throw refusal("the demo cannot play \"" + key.get() + "\" (the event at " + when + ")");
      }
    }
  }

  private InputException refusal(String cause) {
    return new InputException(file + ": " + cause + "; use retile simulate");
  }
}
