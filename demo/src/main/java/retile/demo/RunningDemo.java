package retile.demo;

import retile.launch.ScratchFolder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;
import retile.allocation.PlanAllocation;
import retile.api.console.CommandException;
import retile.api.console.Demo;
import retile.api.console.Shell;
import retile.api.model.FanSettings;
import retile.api.model.Link;
import retile.api.model.Plan;
import retile.api.model.Problem;
import retile.api.model.SystemSpec;
import retile.api.status.Epoch;
import retile.api.status.FanStatus;
import retile.launch.HostedFramework;
import retile.launch.LaunchException;
import retile.render.text.Drawing;
import retile.cluster.deploy.BundleJar;
import retile.scenario.Action;
import retile.scenario.ActionDispatcher;
import retile.scenario.Scenario;
import retile.scenario.ScenarioStep;
import retile.scenario.Connectivity;
import retile.tile.Tile;

/** One run of a scenario's system, from the start of its frameworks to their removal. */
final class RunningDemo implements Demo, AutoCloseable {
  private final Scenario scenario;
  private final Connectivity wiring = new Connectivity();
  private final DemoEventLog journal;
  private final ScratchFolder scratch;
  private final Machines fleet;
  private final DemoFaultInjector rig;
  private final ActionDispatcher director;
  private boolean closed;

  RunningDemo(
      Scenario scenario, Machines.Maker maker, Path temporaryFolder, Consumer<DemoEventLog.Entry> writer) {
    this.scenario = scenario;
    journal = new DemoEventLog(writer);
    scratch = new ScratchFolder(temporaryFolder);
    try {
      fleet = maker.make(scenario.system(), wiring, journal, scratch.path());
      rig = new DemoFaultInjector(fleet, journal, scratch.path());
    } catch (LaunchException e) {
      scratch.close();
      throw e;
    }
    director = new ActionDispatcher(scenario.system().problem(), rig, wiring);
  }

  /** Puts a bundle in every tile's deploy folder. */
  void deploy(BundleJar jar) {
    try {
      for (String tile : scenario.system().problem().platform().tiles()) {
        Path folder = Files.createDirectories(tile(tile).deployFolder());
        Files.copy(
            jar.path(),
            folder.resolve("given-" + jar.name() + ".jar"),
            StandardCopyOption.REPLACE_EXISTING);
      }
    } catch (IOException e) {
      throw new LaunchException("cannot deploy " + jar.path(), e);
    }
  }

  /** Starts the frameworks, sets up the faults that are there from the start, and lets them run. */
  synchronized void start() throws InterruptedException {
    if (closed) {
      return;
    }
    rig.boot(this);
    director.applyInitialFaults();
    scenario.steps().stream().filter(ScenarioStep::isAtStart).map(ScenarioStep::action).forEach(director::perform);
    fleet.switchOn();
  }

  /** Plays the scenario's steps, each at its time after the first plan, and waits for its end. */
  void play() throws InterruptedException {
    Optional<Duration> until = scenario.until();
    for (ScenarioStep step : scenario.steps()) {
      if (!step.isAtStart() && step.at().compareTo(until.orElse(step.at())) <= 0) {
        journal.awaitTime(step.at());
        perform(step.action());
      }
    }
    if (until.isPresent()) {
      journal.awaitTime(until.get());
    }
  }

  DemoEventLog journal() {
    return journal;
  }

  /** Returns the shell that has the commands for the whole system. */
  Shell shell() throws CommandException {
    return console().shell();
  }

  /** Returns the demo's own framework. */
  HostedFramework console() {
    return rig.console();
  }

  @Override
  public Shell shell(String name) throws CommandException {
    return rig.host(name).shell();
  }

  void perform(Action action) {
    director.perform(action);
    fleet.rewire();
  }

  @Override
  public SystemSpec system() {
    return scenario.system();
  }

  @Override
  public Optional<Epoch> newestEpoch() {
    return journal.newestEpoch();
  }

  @Override
  public String draw(Epoch epoch) {
    Problem problem = epoch.problem(system().problem().platform());
    Plan plan = epoch.result().plan();
    // The plan before this one chose between areas of one size; this one lies in the area chosen.
    return Drawing.of(problem, plan, new PlanAllocation().region(problem.withPrevious(plan)));
  }

  @Override
  public Tile tile(String name) {
    return rig.host(name).view();
  }

  @Override
  public Optional<FanStatus> fan() {
    return system().fan().flatMap(settings -> rig.host(FanSettings.NODE).fan());
  }

  @Override
  public boolean isBroken(Link link) {
    return !wiring.carries(link.a(), link.b()) || !wiring.carries(link.b(), link.a());
  }

  @Override
  public void crash(String tile) {
    perform(new Action.Crash(known(tile), Action.Disk.KEPT));
  }

  @Override
  public void corrupt(String tile) {
    perform(new Action.Corrupt(known(tile), 1));
  }

  @Override
  public void recover(String tile) {
    perform(new Action.Recover(known(tile)));
    rig.host(tile).awaitBoot();
  }

  @Override
  public void pause(String tile, Duration length) {
    perform(new Action.Pause(known(tile), length));
  }

  @Override
  public void cut(Link link) {
    perform(new Action.Cut(known(link)));
  }

  @Override
  public void mend(Link link) {
    perform(new Action.Mend(known(link)));
  }

  @Override
  public void partition(List<String> side) {
    side.forEach(rig::host);
    perform(new Action.Partition(side, Action.Direction.BOTH, List.of()));
  }

  @Override
  public void heal() {
    perform(new Action.Heal());
  }

  private List<String> known(String tile) {
    if (system().problem().platform().position(tile) < 0) {
      throw new IllegalArgumentException("the platform has no tile \"" + tile + "\"");
    }
    return List.of(tile);
  }

  private List<Link> known(Link link) {
    if (!system().problem().platform().has(link)) {
      throw new IllegalArgumentException("the platform has no link " + link);
    }
    return List.of(link);
  }

  @Override
  public boolean awaitRunning(Predicate<Epoch> test, Duration limit) throws InterruptedException {
    boolean running = journal.awaitRunning(test, limit);
    journal.flush();
    return running;
  }

  /** Ends the run. The journal closes first: tiles that stop one by one look like faults. */
  @Override
  public synchronized void close() {
    if (!closed) {
      closed = true;
      try (scratch;
          rig) {
        journal.close();
      }
    }
  }
}
