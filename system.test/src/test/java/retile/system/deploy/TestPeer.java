package retile.system.deploy;

import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.awaitility.core.ConditionTimeoutException;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import retile.api.host.Clock;
import retile.api.host.Event;
import retile.api.host.EventSink;
import retile.api.host.Identity;
import retile.api.host.Storage;
import retile.api.host.Transport;
import retile.api.model.SystemSpec;
import retile.file.SystemFile;
import retile.launch.Hardware;
import retile.launch.HostedFramework;
import retile.launch.RunDescriptor;

/** A tile that runs the component "sample", with an idle neighbour; or a fan node with no loop. */
public final class TestPeer implements AutoCloseable {
  private static final SystemSpec SYSTEM =
      SystemFile.parse(
              "lone.yaml",
              """
          platform: {mesh: 1x2}
          applications: [{name: app, component: sample}]
          timing: {timeout: 300ms, solve-limit: 20s, start-up: 20s}
          """
                  .getBytes(StandardCharsets.UTF_8),
              warning -> {})
          .system();

  public final HostedFramework framework;
  final BundleContext context;
  final List<Event> events = new CopyOnWriteArrayList<>();
  private TestPeer neighbour;

  private TestPeer(String descriptor, Path folder, Hardware hardware) {
    framework =
        new HostedFramework(
            RunDescriptor.named(descriptor),
            folder.resolve("own"),
            folder.resolve("deploy"),
            hardware);
    framework.start();
    framework.deployed().goLive();
    context =
        framework
            .register(EventSink.class, events::add, Map.of())
            .getReference()
            .getBundle()
            .getBundleContext();
  }

  static TestPeer tile(Path folder) {
    return tile(folder, SYSTEM);
  }

  static TestPeer tile(Path folder, SystemSpec system) {
    Map<String, Consumer<byte[]>> network = new ConcurrentHashMap<>();
    TestPeer node = tile("1", folder, system, network);
    node.neighbour = tile("2", folder.resolve("neighbour"), system, network);
    return node;
  }

  private static TestPeer tile(
      String name, Path folder, SystemSpec system, Map<String, Consumer<byte[]>> network) {
    TestPeer node = new TestPeer("tile", folder, Hardware.SIMULATED);
    node.framework.register(Clock.class, () -> System.nanoTime() / 1_000_000, Map.of());
    node.framework.register(
        Transport.class,
        new Transport() {
          @Override
          public void send(String to, byte[] message) {
            network.getOrDefault(to, lost -> {}).accept(message);
          }

          @Override
          public void listen(Consumer<byte[]> receiver) {
            network.compute(name, (key, old) -> receiver);
          }
        },
        Map.of());
    node.framework.register(
        Storage.class,
        new Storage() {
          @Override
          public Optional<byte[]> read() {
            return Optional.of(new byte[0]);
          }

          @Override
          public void write(byte[] record) {}
        },
        Map.of());
    node.framework.register(
        Identity.class, new Identity(name, system), Map.of(Identity.ROLE, Identity.TILE));
    return node;
  }

  public static TestPeer fan(Path folder, Hardware hardware) {
    TestPeer node = new TestPeer("fan", folder, hardware);
    node.framework.register(
        Identity.class, new Identity("fan", SYSTEM), Map.of(Identity.ROLE, Identity.DEVICE));
    return node;
  }

  Path file(String name) {
    return framework.deployFolder().resolve(name);
  }

  /** Writes a jar in the deploy folder, and waits for a notice with these words. */
  void drop(String name, byte[] jar, String words) throws IOException {
    events.clear();
    Files.write(file(name), jar);
    awaitNotice(words);
  }

  void awaitNotice(String words) {
    until(() -> events.toString().contains(words));
  }

  public void until(Callable<Boolean> condition) {
    try {
      await().atMost(Duration.ofMinutes(1)).pollInterval(Duration.ofMillis(10)).until(condition);
    } catch (ConditionTimeoutException e) {
      throw new AssertionError("after " + events, e);
    }
  }

  List<Bundle> bundles(String name) {
    return Stream.of(context.getBundles())
        .filter(bundle -> name.equals(bundle.getSymbolicName()))
        .toList();
  }

  /** Returns the versions of a bundle that are installed, with a mark on any that is not active. */
  public List<String> versions(String name) {
    return bundles(name).stream()
        .map(bundle -> bundle.getVersion() + (bundle.getState() == Bundle.ACTIVE ? "" : " idle"))
        .toList();
  }

  @Override
  public void close() {
    HostedFramework.stopAll(List.of(framework), Duration.ofSeconds(30));
    if (neighbour != null) {
      neighbour.close();
    }
  }
}
