package retile.launch;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.apache.felix.framework.FrameworkFactory;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceRegistration;
import org.osgi.framework.launch.Framework;
import org.osgi.framework.wiring.BundleWiring;
import retile.api.console.CommandException;
import retile.api.console.Shell;
import retile.api.console.WebConsole;
import retile.api.hardware.Handover;
import retile.api.host.EventSink;
import retile.deploy.folder.DeployFolder;
import retile.deploy.folder.DriverWatchdog;

/** One Felix framework, with its bundle cache and its deploy folder. */
public final class HostedFramework {
  private final RunDescriptor descriptor;
  private final Path folder;
  private final Path deployFolder;
  private final Hardware hardware;
  private final Framework felix;
  private final DriverWatchdog watchdog;
  private final Map<String, String> barred = new ConcurrentHashMap<>();
  private volatile @Nullable DeployFolder deployed;

  /** Prepares a framework with simulated hardware, and its deploy folder inside its own. */
  public HostedFramework(RunDescriptor descriptor, Path folder) {
    this(descriptor, folder, folder.resolve("deploy"), Hardware.SIMULATED);
  }

  /**
   * Prepares a framework. Nothing runs or is written until {@link #start}.
   *
   * @param folder its own, which must outlast the process: it holds the last jars that worked
   */
  public HostedFramework(
      RunDescriptor descriptor, Path folder, Path deployFolder, Hardware hardware) {
    this.descriptor = descriptor;
    this.folder = folder;
    this.deployFolder = deployFolder;
    this.hardware = hardware;
    felix = new FrameworkFactory().newFramework(settings());
    watchdog =
        new DriverWatchdog(
            Handover.LIMIT,
            () -> felix.getState() == Bundle.ACTIVE,
            event -> service(EventSink.class).ifPresent(sink -> sink.emit(event)));
  }

  private Map<String, String> settings() {
    Map<String, String> settings = new HashMap<>(hardware.settings());
    settings.put(Constants.FRAMEWORK_STORAGE, folder.resolve("cache").toString());
    settings.put(Constants.FRAMEWORK_SYSTEMPACKAGES_EXTRA, descriptor.sharedPackages());
    // The launcher's class path has the solvers too; a bundle must never borrow classes from it.
    settings.put("felix.bootdelegation.implicit", "false");
    // URL handlers are one to a JVM, and there are many frameworks.
    settings.put("felix.service.urlhandlers", "false");
    // Gogo's own prompt would read standard input and stop the framework when that ends.
    settings.put("gosh.args", "--nointeractive");
    // The deploy folder says what runs; and a new bundle is tried beside the old one.
    settings.put(Constants.FRAMEWORK_STORAGE_CLEAN, Constants.FRAMEWORK_STORAGE_CLEAN_ONFIRSTINIT);
    settings.put(Constants.FRAMEWORK_BSNVERSION, Constants.FRAMEWORK_BSNVERSION_MULTIPLE);
    return settings;
  }

  /** Starts the framework and its bundles, those in the deploy folder included. */
  public void start() {
    try {
      felix.start();
      bar();
      register(Handover.class, watchdog, Map.of());
      installAndStart(descriptor.core()).forEach(HostedFramework::preload);
      DeployFolder opened =
          new DeployFolder(
              felix.getBundleContext(),
              new DeployFolder.Setup(
                  deployFolder, folder.resolve("bundles"), descriptor.swappable(hardware), barred));
      deployed = opened;
      opened.open();
    } catch (IOException | BundleException e) {
      throw new LaunchException("cannot start a framework in " + folder, e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new LaunchException("the start of a framework was interrupted", e);
    }
  }

  private void bar() throws IOException {
    descriptor.fixedNames().forEach(this::fix);
    if (hardware.real()) {
      barred.put(
          Hardware.SIMULATED_DRIVER,
          "this node is set up for real hardware, which a simulation must not stand in for");
    }
  }

  private void fix(String name) {
    barred.put(name, name + " is part of Retile itself, and changes only with the package");
  }

  private List<Bundle> installAndStart(List<Path> jars) throws BundleException {
    List<Bundle> bundles = new ArrayList<>();
    for (Path jar : jars) {
      bundles.add(felix.getBundleContext().installBundle("reference:" + jar.toUri()));
    }
    for (Bundle bundle : bundles) {
      bundle.start();
    }
    return bundles;
  }

  /** Loads Retile's classes now, since many are first needed when a fault is being repaired. */
  private static void preload(Bundle bundle) {
    BundleWiring wiring = bundle.adapt(BundleWiring.class);
    int options = BundleWiring.LISTRESOURCES_LOCAL | BundleWiring.LISTRESOURCES_RECURSE;
    for (String file : wiring.listResources("retile", "*.class", options)) {
      String name = file.substring(0, file.lastIndexOf('.')).replace('/', '.');
      try {
        Class.forName(name, true, wiring.getClassLoader());
      } catch (ClassNotFoundException e) {
        throw new LaunchException(bundle + " is damaged", e);
      }
    }
  }

  /** Returns the folder whose jars are installed, updated and removed as they change. */
  public Path deployFolder() {
    return deployFolder;
  }

  /**
   * Returns what keeps the bundles in step with the deploy folder, once the framework has started.
   */
  public DeployFolder deployed() {
    return Objects.requireNonNull(deployed, "the framework has not started");
  }

  /** Starts one more bundle, which the run descriptor does not list. */
  public void add(Path jar) {
    try {
      for (Bundle bundle : installAndStart(List.of(jar))) {
        fix(bundle.getSymbolicName());
        preload(bundle);
      }
    } catch (BundleException e) {
      throw new LaunchException("cannot start " + jar, e);
    }
  }

  /** Offers a service to the bundles. */
  public <S> ServiceRegistration<S> register(Class<S> type, S service, Map<String, ?> properties) {
    return felix
        .getBundleContext()
        .registerService(type, service, FrameworkUtil.asDictionary(properties));
  }

  /** Returns a service of the bundles, if one is there now. */
  public <S> Optional<S> service(Class<S> type) {
    try {
      return Optional.ofNullable(felix.getBundleContext())
          .flatMap(
              context ->
                  Optional.ofNullable(context.getServiceReference(type)).map(context::getService));
    } catch (IllegalStateException stopped) {
      return Optional.empty();
    }
  }

  /** Returns the framework's shell. Most frameworks never need one, so it starts only now. */
  public synchronized Shell shell() throws CommandException {
    if (felix.getState() != Bundle.ACTIVE) {
      throw new CommandException("that framework has been stopped");
    }
    try {
      installAndStart(descriptor.shell());
    } catch (BundleException e) {
      throw new CommandException("the shell cannot start: " + e.getMessage());
    }
    return service(Shell.class)
        .orElseThrow(() -> new CommandException("the shell needs SCR, which has been stopped"));
  }

  /** Returns the web console's service, which is in the shell's bundle and so starts only now. */
  public WebConsole webConsole() throws CommandException {
    shell();
    return service(WebConsole.class)
        .orElseThrow(() -> new CommandException("the console bundle has no web console"));
  }

  /** Stops frameworks side by side, and waits for them, but no longer than the limit in all. */
  public static void stopAll(Collection<HostedFramework> frameworks, Duration limit) {
    long deadline = System.nanoTime() + limit.toNanos();
    try {
      for (HostedFramework framework : frameworks) {
        Optional.ofNullable(framework.deployed).ifPresent(DeployFolder::close);
        framework.watchdog.close();
        framework.felix.stop();
      }
      for (HostedFramework framework : frameworks) {
        long leftMillis = TimeUnit.NANOSECONDS.toMillis(deadline - System.nanoTime());
        framework.felix.waitForStop(Math.max(1, leftMillis));
      }
    } catch (BundleException e) {
      throw new LaunchException("cannot stop a framework", e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
