package retile.deploy.folder;

import retile.cluster.deploy.BundleJar;
import retile.cluster.deploy.BundleRefusedException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import retile.api.host.Identity;
import retile.cluster.disk.DurableFiles;

/**
 * Keeps a framework's swappable bundles in step with the jars of a folder. A jar counts only once
 * it has been started and checked; until then, and if it fails, the one before it runs.
 */
public final class DeployFolder implements AutoCloseable {
  private static final long POLL_MILLIS = 200;

  /**
   * Where the jars are, and which may not be used.
   *
   * @param folder the one that users drop jars in
   * @param own a folder for the jars that worked, which must outlast the process
   * @param shipped the swappable bundles that come with Retile
   * @param barred for each symbolic name that is refused, why
   * @param patience how long a bundle may take to start, to stop or to pass a check
   */
  public record Setup(
      Path folder, Path own, List<Path> shipped, Map<String, String> barred, Duration patience) {
    /** Has the usual patience. */
    public Setup(Path folder, Path own, List<Path> shipped, Map<String, String> barred) {
      this(folder, own, shipped, barred, BoundedWait.LIMIT);
    }
  }

  /** A change that runs but is not on disk: a bundle's name and its new jar, or none. */
  private record Trial(String name, @Nullable BundleJar jar) {}

  private final Setup setup;
  private final FrameworkServices services;
  private final BundleSwapper swapper;
  private final LastGoodJars keep;
  private final JarFolderScanner lookout;
  private final Map<String, LastGoodJars.Good> inUse = new HashMap<>();
  private final Set<String> unresolved = new HashSet<>();
  private final Thread thread = new Thread(this::watch, "retile-deploy-folder");
  private @Nullable Trial trial;
  private final List<Runnable> onceLive = new ArrayList<>();
  private volatile boolean live;
  private String lastFailure = "";

  /** Prepares to serve the framework of this system bundle's context. */
  public DeployFolder(BundleContext context, Setup setup) {
    this.setup = setup;
    services = new FrameworkServices(context);
    swapper = new BundleSwapper(services, setup.patience());
    keep = new LastGoodJars(setup.own().resolve("worked"));
    lookout = new JarFolderScanner(setup.folder());
    thread.setDaemon(true);
  }

  /** Starts the bundles that worked before. New jars are tried once the node has its identity. */
  public synchronized void open() throws IOException, InterruptedException {
    ShippedJars.deliver(setup.shipped(), setup.folder(), setup.own().resolve("shipped"));
    lookout.look();
    keep.load(lookout.files(), setup.shipped());
    for (LastGoodJars.Good good : keep.all()) {
      Path file = setup.folder().resolve(good.file());
      if (setup.barred().containsKey(good.jar().name())) {
        keep.remove(good.file());
      } else if (Files.isReadable(file) && Files.mismatch(good.jar().path(), file) < 0) {
        lookout.setHandled(good.file());
      }
    }
    for (LastGoodJars.Good good : keep.newest().values()) {
      try {
        swapper.adopt(good.jar(), good.rank() == 0);
        inUse.put(good.jar().name(), good);
      } catch (BundleRefusedException refusal) {
        keep.remove(good.file());
        lookout.setUnhandled(good.file());
      }
    }
    swapper.startWaiting(inUse.keySet());
    thread.start();
  }

  /**
   * Says that the node's real run has begun. Nobody reads the events of a rehearsal, so the jars
   * that started in one are reported now, and those that were refused are tried again.
   */
  public void goLive() {
    live = true;
  }

  /** Returns the names of the bundles that run from the folder. */
  public synchronized Set<String> names() {
    return Set.copyOf(keep.newest().keySet());
  }

  /**
   * Runs a jar, and leaves the folder alone until {@link #confirm} or {@link #revert}. A restart
   * reverts too.
   *
   * @return whether that restarted the tile's node or a driver
   */
  public synchronized boolean tryOut(Path source)
      throws BundleRefusedException, IOException, InterruptedException {
    revert();
    BundleJar jar = keep.stage(source);
    boolean atWork = swapper.isDriver(jar.name()) || swapper.hostsNode(jar.name());
    swapIn(jar);
    trial = new Trial(jar.name(), jar);
    inUse.remove(jar.name());
    services.notice("bundle-trial", jar + " runs, on trial");
    return atWork;
  }

  /** Like {@link #tryOut}, but takes the bundle of this name away. */
  public synchronized boolean tryWithout(String name) throws BundleRefusedException, InterruptedException {
    revert();
    refuseIfBarred(name);
    if (swapper.isDriver(name)) {
      throw new BundleRefusedException("it drives this node's hardware; deploy another version instead");
    }
    boolean atWork = swapper.hostsNode(name);
    if (atWork && services.runsFanController()) {
      throw new BundleRefusedException("the fan's controllers come from it; deploy another version instead");
    }
    swapper.remove(name);
    trial = new Trial(name, null);
    inUse.remove(name);
    return atWork;
  }

  /** Writes the change on trial to the folder, in place of every jar of that bundle. */
  public synchronized void confirm() throws IOException {
    Trial done = Objects.requireNonNull(trial, "nothing is on trial");
    List<String> files =
        keep.all().stream()
            .filter(good -> good.jar().name().equals(done.name()))
            .map(LastGoodJars.Good::file)
            .collect(Collectors.toCollection(ArrayList::new));
    if (done.jar() != null) {
      String file = files.isEmpty() ? freeFileFor(done.name()) : files.remove(0);
      DurableFiles.copy(done.jar().path(), setup.folder().resolve(file));
      inUse.put(done.name(), keep.put(file, done.jar()));
      lookout.look();
      lookout.setHandled(file);
    }
    for (String file : files) {
      Files.deleteIfExists(setup.folder().resolve(file));
      keep.remove(file);
    }
    trial = null;
    if (done.jar() != null) {
      services.notice("bundle-started", done.jar() + ", deployed to the cluster");
    } else if (!files.isEmpty()) {
      services.notice("bundle-removed", done.name() + ", undeployed from the cluster");
    }
  }

  /** Ends the trial, if there is one, and runs what the folder has again. */
  public synchronized void revert() throws InterruptedException {
    if (trial != null) {
      String name = trial.name();
      trial = null;
      if (!keep.newest().containsKey(name)) {
        swapper.remove(name);
      }
      services.notice("bundle-reverted", name + ": its trial is called off");
      reconcile();
    }
  }

  @Override
  public void close() {
    thread.interrupt();
  }

  private String freeFileFor(String name) {
    String file = name + ".jar";
    for (int number = 2; Files.exists(setup.folder().resolve(file)); number++) {
      file = name + "-" + number + ".jar";
    }
    return file;
  }

  private void watch() {
    try {
      while (services.context().getBundle().getState() == Bundle.ACTIVE) {
        TimeUnit.MILLISECONDS.sleep(POLL_MILLIS);
        if (services.find(Identity.class).isPresent()) {
          scan();
        }
      }
    } catch (InterruptedException | IllegalStateException stopped) {
      // The framework is stopping.
    }
  }

  private synchronized void scan() throws InterruptedException {
    if (trial != null) {
      return;
    }
    boolean rehearsing = !live;
    if (!rehearsing) {
      onceLive.forEach(Runnable::run);
      onceLive.clear();
    }
    try {
      lookout.look();
      for (String file : lookout.changed()) {
        take(file, rehearsing);
      }
      for (LastGoodJars.Good good : keep.all()) {
        if (lookout.isGone(good.file())) {
          keep.remove(good.file());
        }
      }
      lastFailure = "";
    } catch (IOException | RuntimeException e) {
      if (!lastFailure.equals(e.toString())) {
        lastFailure = e.toString();
        services.notice("deploy-failed", "cannot follow " + setup.folder() + ": " + e);
      }
    }
    reconcile();
  }

  private void take(String file, boolean rehearsing) throws IOException, InterruptedException {
    lookout.setHandled(file);
    unresolved.remove(file);
    // It stays if the process ends, so that a jar that ends it does not do so at every start.
    Path marker = setup.own().resolve("trying");
    if (Files.exists(marker) && Files.readString(marker).equals(lookout.stampOf(file))) {
      refuse(file, rehearsing, "the node ended while it was being tried; touch it to try again");
      return;
    }
    BundleJar started = null;
    try {
      BundleJar jar = keep.stage(setup.folder().resolve(file));
      Files.writeString(marker, lookout.stampOf(file));
      swapIn(jar);
      started = jar;
      inUse.put(jar.name(), keep.put(file, jar));
      Runnable report = () -> services.notice("bundle-started", jar + ", from " + file);
      if (rehearsing) {
        onceLive.add(report);
      } else {
        report.run();
      }
      unresolved.forEach(lookout::setUnhandled);
    } catch (BundleRefusedException refusal) {
      String cause = String.valueOf(refusal.getMessage());
      if (cause.contains("nothing provides") || cause.contains("waits for")) {
        unresolved.add(file);
      }
      refuse(file, rehearsing, cause);
    } catch (IOException e) {
      refuse(file, rehearsing, "it cannot be copied to " + setup.own() + ": " + e);
      if (started != null) {
        trial = new Trial(started.name(), started);
        inUse.remove(started.name());
        revert();
      }
    }
    Files.deleteIfExists(marker);
  }

  private void swapIn(BundleJar jar) throws BundleRefusedException, InterruptedException {
    refuseIfBarred(jar.name());
    swapper.replace(jar);
  }

  private void refuseIfBarred(String name) throws BundleRefusedException {
    String reason = setup.barred().get(name);
    if (reason != null) {
      throw new BundleRefusedException(reason);
    }
  }

  private void refuse(String file, boolean rehearsing, String cause) {
    if (rehearsing) {
      onceLive.add(() -> lookout.setUnhandled(file));
    } else {
      services.notice("bundle-refused", file + ": " + cause);
    }
  }

  /** Runs the newest jar that worked of each bundle, and no bundle that has none. */
  private void reconcile() throws InterruptedException {
    Map<String, LastGoodJars.Good> wanted = keep.newest();
    for (String name : List.copyOf(inUse.keySet())) {
      if (!wanted.containsKey(name)) {
        inUse.remove(name);
        swapper.remove(name);
        services.notice("bundle-removed", name + ", whose jar is gone");
      }
    }
    for (LastGoodJars.Good good : wanted.values()) {
      if (!good.equals(inUse.put(good.jar().name(), good))) {
        swapper.restore(good.jar());
        services.notice("bundle-started", good.jar() + ", from " + good.file());
      }
    }
  }
}
