package retile.program;

import java.io.IOException;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicyOption;
import retile.api.host.EventSink;
import retile.api.host.Identity;
import retile.api.log.LogSink;
import retile.api.model.Program;
import retile.api.run.NodeRun;
import retile.api.run.NodeRuns;
import retile.api.run.ProcessEnd;
import retile.api.run.ProgramFolders;
import retile.api.run.RunContext;
import retile.program.health.CommandCheck;
import retile.program.limits.TileLimits;
import retile.program.process.ProgramEnvironment;
import retile.program.process.ProgramThreads;
import retile.program.process.Workplace;

/** Runs the programs of one tile, and watches over its components. */
@Component(immediate = true)
public final class ProgramService implements NodeRuns {

  private final ProgramHost host;
  private final Set<ProgramRun> programs = ConcurrentHashMap.newKeySet();

  @Reference(
      cardinality = ReferenceCardinality.OPTIONAL,
      policyOption = ReferencePolicyOption.GREEDY)
  volatile @Nullable LogSink logs;

  /** A host offers its folders, and the end of its process, before the identity. */
  @Activate
  public ProgramService(
      BundleContext bundle,
      @Reference(target = "(" + Identity.ROLE + "=" + Identity.TILE + ")") Identity identity,
      @Reference EventSink events,
      @Reference(cardinality = ReferenceCardinality.OPTIONAL) @Nullable ProgramFolders folders,
      @Reference(cardinality = ReferenceCardinality.OPTIONAL) @Nullable ProcessEnd processEnd) {
    host =
        new ProgramHost(
            identity.name(),
            Optional.ofNullable(folders),
            events,
            this::log,
            Optional.ofNullable(processEnd),
            processEnd == null ? TileLimits.none() : TileLimits.open(bundle::getProperty, events));
    if (identity.system().problem().applications().stream()
        .anyMatch(
            application ->
                application.program().isPresent() || application.supervision().fenced())) {
      ProgramThreads.start("warm-up", ProgramService::warmUp);
    }
  }

  @Override
  public NodeRun program(RunContext context) {
    programs.removeIf(ProgramRun::hasEnded);
    ProgramRun run = new ProgramRun(host, context);
    programs.add(run);
    return run;
  }

  @Override
  public NodeRun watched(RunContext context, NodeRun component) {
    return new WatchedComponent(host, context, component);
  }

  @Override
  public Map<String, String> unenforced() {
    return host.limits().unenforced();
  }

  @Override
  public void killPrograms() {
    programs.forEach(ProgramRun::kill);
  }

  /** The tile has stopped by now. Its programs get their grace, and nothing of them is left. */
  @Deactivate
  void close() throws InterruptedException {
    programs.forEach(ProgramRun::stop);
    awaitPrograms(LONGEST_LAST_GRACE);
    killPrograms();
    awaitPrograms(Program.CLEANUP_LIMIT);
    host.limits().close();
  }

  private void awaitPrograms(Duration limit) throws InterruptedException {
    for (ProgramRun run : programs) {
      run.awaitEnd(limit);
    }
  }

  private void log(String instance, String node, String line) {
    LogSink present = logs;
    if (present != null) {
      present.append(instance, node, line);
    }
  }

  /** A JVM is slow to start its first process, and a failover should not wait for that. */
  private static void warmUp() {
    try {
      Path root = Path.of("/");
      // The name of a socket is drawn from this.
      new SecureRandom().nextInt();
      new CommandCheck(List.of("true"), new Workplace(root, root, ProgramEnvironment.inherited()))
          .check(Duration.ofSeconds(5));
    } catch (IOException | InterruptedException e) {
      // A real start will say what is wrong.
    }
  }
}
