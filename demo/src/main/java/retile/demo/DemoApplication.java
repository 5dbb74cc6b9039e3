package retile.demo;

import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import retile.api.allocation.Allocation;
import retile.api.net.Network;
import retile.cluster.deploy.BundleJar;
import retile.cluster.deploy.JarArgument;
import retile.cluster.folder.ProgramsFolder;
import retile.file.Durations;
import retile.file.InputException;
import retile.file.SystemFile;
import retile.file.Text;
import retile.launch.LaunchProperty;
import retile.launch.MainThread;
import retile.launch.RunningFramework;
import retile.scenario.Scenario;
import retile.scenario.ScenarioStep;

/** The main thread of {@code demo.jar}: reads the system file, and runs it until the demo ends. */
@Component(immediate = true, service = Callable.class, property = MainThread.PROPERTY)
public final class DemoApplication implements Callable<Integer> {
  private static final String PAPER = "paper.yaml";

  /** Each framework takes tens of megabytes and some threads. */
  private static final int MOST_TILES = 256;

  private final RunningFramework framework;
  private final Allocation allocation;
  private final Network network;
  private final @Nullable Path file = LaunchProperty.SYSTEM.text().map(Path::of).orElse(null);

  /** Takes what the demo needs to draw plans, and to reach tiles that are processes. */
  @Activate
  public DemoApplication(
      BundleContext context, @Reference Allocation allocation, @Reference Network network) {
    this.allocation = allocation;
    this.network = network;
    framework = new RunningFramework(context);
  }

  @Override
  public Integer call() {
    return MainThread.run("retile demo", this::run);
  }

  private int run(PrintWriter out, PrintWriter err) throws IOException, InterruptedException {
    Scenario scenario = read(warning -> err.println(Text.printable(warning)));
    refuseWhatCannotRun(scenario);
    List<BundleJar> bundles =
        LaunchProperty.DEPLOY.texts().stream().map(Path::of).map(JarArgument::read).toList();
    DemoWeb web = new DemoWeb(framework, allocation);
    boolean json = LaunchProperty.JSON.isOn();
    Path systemFolder = ProgramsFolder.beside(file == null ? Path.of(PAPER) : file);
    Machines.Factory machines =
        (system, connectivity, eventLog, folder) ->
            LaunchProperty.PROCESSES.isOn()
                ? new ProcessMachines(system, connectivity, eventLog, folder, systemFolder, network)
                : new FrameworkMachines(system, connectivity, eventLog, folder, systemFolder);
    boolean onTerminal = !json && scenario.until().isEmpty() && hasTerminal();
    try (Prompt prompt =
        onTerminal ? new TerminalPrompt() : new PlainPrompt(System.in, json ? err : out, err)) {
      Path temporary = Path.of(System.getProperty("java.io.tmpdir"));
      return new DemoSession(
              scenario,
              writer -> new RunningDemo(scenario, machines, framework, temporary, writer),
              prompt,
              json ? Optional.of(out) : Optional.empty(),
              web)
          .run(bundles);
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
    try (InputStream paper = DemoApplication.class.getResourceAsStream(PAPER)) {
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
