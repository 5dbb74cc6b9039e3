package retile.system.solvers;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.lang.ref.WeakReference;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;
import org.osgi.framework.launch.Framework;
import org.osgi.framework.launch.FrameworkFactory;
import org.osgi.framework.wiring.FrameworkWiring;
import retile.allocation.PlanAllocation;
import retile.allocation.kit.CountingBudget;
import retile.allocation.kit.RandomProblems;
import retile.allocation.kit.Workloads;
import retile.api.allocation.Allocation;
import retile.api.allocation.Result;
import retile.api.model.Problem;
import retile.api.solver.Budget;
import retile.api.solver.Solver;
import retile.solver.search.SearchSolver;

/** The solvers that embed a library, swapped in a Felix that has nothing but SCR and the API. */
class SolverBundlesIT {
  private static final Path BUNDLES = Path.of("..", "launch", "target", "export", "tile");
  private static final Duration PATIENCE = Duration.ofMinutes(1);

  private final Allocation allocation = new PlanAllocation();
  private final ByteArrayOutputStream printed = new ByteArrayOutputStream();
  private final PrintStream out = System.out;
  private final PrintStream err = System.err;
  private Framework framework;

  @BeforeEach
  void startFelix(@TempDir Path storage) throws BundleException, IOException {
    Map<String, String> settings =
        Map.of(
            Constants.FRAMEWORK_STORAGE,
            storage.toString(),
            Constants.FRAMEWORK_SYSTEMPACKAGES_EXTRA,
            "retile.api.solver;retile.api.sharing;version=1.0.0");
    framework = ServiceLoader.load(FrameworkFactory.class).iterator().next().newFramework(settings);
    framework.start();
    List<Bundle> scr = new ArrayList<>();
    try (var jars = Files.newDirectoryStream(BUNDLES, "{org.osgi.*,org.apache.felix.scr-*}")) {
      for (Path jar : jars) {
        scr.add(install(jar));
      }
    }
    for (Bundle bundle : scr) {
      bundle.start();
    }
    System.setOut(new PrintStream(printed, true, StandardCharsets.UTF_8));
    System.setErr(System.out);
  }

  @AfterEach
  void stopFelix() throws BundleException, InterruptedException {
    System.setOut(out);
    System.setErr(err);
    framework.stop();
    framework.waitForStop(PATIENCE.toMillis());
    assertEquals("", printed.toString(StandardCharsets.UTF_8));
  }

  @ParameterizedTest
  @ValueSource(strings = {"choco", "ojalgo"})
  void leavesNoThreadAndNoClassLoaderBehind(String name) throws Exception {
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    List<WeakReference<ClassLoader>> loaders = new ArrayList<>();
    for (int swap = 0; swap < 2; swap++) {
      loaders.add(installUseAndRemove(name));
    }
    CountDownLatch refreshed = new CountDownLatch(1);
    framework.adapt(FrameworkWiring.class).refreshBundles(null, event -> refreshed.countDown());
    assertTrue(refreshed.await(PATIENCE.toSeconds(), TimeUnit.SECONDS));

    Set<Thread> added = new HashSet<>(Thread.getAllStackTraces().keySet());
    added.removeAll(before);
    for (Thread thread : added) {
      // Felix starts threads of its own on demand; a library's idle pool would outlast this wait.
      if (!thread.getName().matches("Felix.*|SCR.*")) {
        thread.join(2000);
        assertFalse(thread.isAlive(), thread.getName());
      }
    }
    added.clear();
    await()
        .atMost(PATIENCE)
        .until(
            () -> {
              System.gc();
              return loaders.stream().allMatch(loader -> loader.refersTo(null));
            });
  }

  private WeakReference<ClassLoader> installUseAndRemove(String name) throws Exception {
    Bundle bundle = install(BUNDLES.resolve("retile.solver." + name + ".jar"));
    bundle.start();
    Solver solver = solver();
    assertEquals(name, solver.name());
    assertFalse(solve(solver, Workloads.crowded(3, 20, 1.05), new CountingBudget(3000)).optimal());
    bundle.stop();
    assertNull(framework.getBundleContext().getServiceReference(Solver.class));
    bundle.start();

    // Every kind of model, since a class that was not embedded fails only when it is first needed.
    List<Problem> problems =
        new ArrayList<>(List.of(Workloads.paper(), Workloads.planted(1, 5, 12, 2)));
    LongStream.range(0, 30).forEach(seed -> problems.add(RandomProblems.of(seed, 16)));
    for (Problem problem : problems) {
      Result result = solve(solver(), problem, Budget.of(PATIENCE));
      assertTrue(result.optimal());
      assertEquals(solve(new SearchSolver(), problem, Budget.of(PATIENCE)).plan(), result.plan());
    }
    bundle.uninstall();
    return new WeakReference<>(solver.getClass().getClassLoader());
  }

  /** Solves on a thread that then ends, as a tile does. */
  private Result solve(Solver solver, Problem problem, Budget budget) throws Exception {
    FutureTask<Result> task = new FutureTask<>(() -> allocation.solve(problem, solver, budget));
    Thread thread = new Thread(task);
    thread.start();
    thread.join();
    return task.get();
  }

  private Solver solver() {
    BundleContext context = framework.getBundleContext();
    return context.getService(context.getServiceReference(Solver.class));
  }

  private Bundle install(Path jar) throws BundleException {
    return framework.getBundleContext().installBundle(jar.toUri().toString());
  }
}
