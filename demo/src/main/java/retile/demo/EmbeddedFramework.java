package retile.demo;

import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.ServiceLoader;
import java.util.concurrent.TimeUnit;
import java.util.jar.JarFile;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;
import org.osgi.framework.launch.Framework;
import org.osgi.framework.launch.FrameworkFactory;
import org.osgi.framework.startlevel.BundleStartLevel;
import retile.api.deploy.Deployment;
import retile.api.host.Identity;
import retile.launch.LaunchException;
import retile.launch.RunningFramework;
import retile.launch.TileBundles;

/** A Felix framework inside this JVM, with the bundles of one tile or device. */
public final class EmbeddedFramework {
  private final TileBundles bundles;
  private final Deployment deployment;
  private final Framework felix;
  private volatile @Nullable RunningFramework running;

  /** Prepares a framework with simulated hardware, and its deploy folder inside its own folder. */
  EmbeddedFramework(TileBundles bundles, Path folder) {
    this(
        bundles,
        bundles.deployment(folder.resolve("deploy"), folder, TileBundles.SIMULATED),
        Map.of());
  }

  /**
   * Prepares a framework. Nothing runs or is written until {@link #start}.
   *
   * @param properties further framework properties, such as a driver's settings
   */
  public EmbeddedFramework(
      TileBundles bundles, Deployment deployment, Map<String, String> properties) {
    this.bundles = bundles;
    this.deployment = deployment;
    Map<String, String> settings = new HashMap<>(properties);
    settings.put(Constants.FRAMEWORK_STORAGE, deployment.state().resolve("cache").toString());
    settings.put(Constants.FRAMEWORK_STORAGE_CLEAN, Constants.FRAMEWORK_STORAGE_CLEAN_ONFIRSTINIT);
    // All frameworks of this JVM share one copy of the API, so its objects can pass between them.
    settings.put(Constants.FRAMEWORK_SYSTEMPACKAGES_EXTRA, apiPackages());
    // The rest are the -runproperties of executable.bndrun, which gives the reasons.
    settings.put(Constants.FRAMEWORK_BSNVERSION, Constants.FRAMEWORK_BSNVERSION_MULTIPLE);
    settings.put("felix.bootdelegation.implicit", "false");
    settings.put("felix.service.urlhandlers", "false");
    settings.put("gosh.args", "--nointeractive");
    felix =
        ServiceLoader.load(FrameworkFactory.class, Framework.class.getClassLoader())
            .findFirst()
            .orElseThrow()
            .newFramework(settings);
  }

  /** Starts the framework and its bundles, those in the deploy folder included. */
  public void start() {
    try {
      felix.start();
      List<Bundle> installed = new ArrayList<>();
      for (Path jar : bundles.fixed()) {
        installed.add(felix.getBundleContext().installBundle("reference:" + jar.toUri()));
      }
      for (Bundle bundle : installed) {
        if (bundle.getSymbolicName().matches("retile\\.console|org\\.apache\\.felix\\.gogo\\..*")) {
          bundle.adapt(BundleStartLevel.class).setStartLevel(RunningFramework.SHELL_LEVEL);
        } else {
          bundle.start();
        }
      }
      running = new RunningFramework(felix.getBundleContext());
      running.deploy(deployment);
    } catch (BundleException e) {
      throw new LaunchException("cannot start a framework in " + deployment.state(), e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new LaunchException("the start of a framework was interrupted", e);
    }
  }

  /** Returns the framework's services and shell, once it has started. */
  public RunningFramework running() {
    return Objects.requireNonNull(running, "the framework has not started");
  }

  /** Returns a service, if the framework has started and has one now. */
  public <S> Optional<S> service(Class<S> type) {
    return Optional.ofNullable(running).flatMap(framework -> framework.service(type));
  }

  /** Returns the folder whose jars are installed, updated and removed as they change. */
  public Path deployFolder() {
    return deployment.folder();
  }

  /** Stops frameworks side by side, and waits for them, but no longer than the limit in all. */
  public static void stopAll(Collection<EmbeddedFramework> frameworks, Duration limit) {
    long deadline = System.nanoTime() + limit.toNanos();
    try {
      for (EmbeddedFramework framework : frameworks) {
        framework.felix.stop();
      }
      for (EmbeddedFramework framework : frameworks) {
        framework.felix.waitForStop(
            Math.max(1, TimeUnit.NANOSECONDS.toMillis(deadline - System.nanoTime())));
      }
    } catch (BundleException e) {
      throw new LaunchException("cannot stop a framework", e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private static String apiPackages() {
    try (JarFile api =
        new JarFile(
            Path.of(Identity.class.getProtectionDomain().getCodeSource().getLocation().toURI())
                .toFile())) {
      return api.getManifest().getMainAttributes().getValue(Constants.EXPORT_PACKAGE);
    } catch (IOException | URISyntaxException e) {
      throw new LaunchException("cannot read the jar of the API", e);
    }
  }
}
