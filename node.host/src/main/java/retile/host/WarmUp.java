package retile.host;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.ServiceRegistration;
import retile.api.deploy.Deployer;
import retile.api.host.EventSink;
import retile.api.host.Identity;
import retile.api.host.Storage;
import retile.api.host.Transport;
import retile.api.status.Order;
import retile.api.status.TileControl;
import retile.file.SystemFile;
import retile.launch.RunningFramework;
import retile.render.text.JsonOutput;

/**
 * Lets a tile play clusters of its own, unseen and unheard, before it joins the real one. Code that
 * runs only after a fault is otherwise linked and compiled while the repair waits for it.
 */
final class WarmUp implements Transport, Storage {
  /** A warm-up that is cut short has still done some good. */
  private static final Duration LIMIT = Duration.ofSeconds(2);

  private static final int ROUNDS = 2;

  /** For the protocol. Its tiles adopt enough plans in all for the JVM to compile that code. */
  private static final String MANY =
      """
      platform: {mesh: 3x4}
      applications:
        - {name: pair, replicas: 2, grid: 2x1, oriented: true}
        - {name: allocator, replicas: 3, allocator: true}
        - {name: row, grid: 1x2}
      timing: {heartbeat: 100ms, timeout: 200ms}
      """;

  /** For the real threads and components. Tile 2 never answers, and tile 1 alone is a quorum. */
  private static final String ALONE =
      """
      platform: {mesh: 1x2}
      applications: [{name: lamp, component: led}]
      timing: {heartbeat: 10ms, timeout: 1s, start-up: 0s}
      """;

  private WarmUp() {}

  /** Runs repairs, starts and stops a node a few times, and leaves the framework idle again. */
  static void run(RunningFramework framework) {
    EventSink unseen = event -> JsonOutput.event(0, "1", event);
    ServiceRegistration<?> sink = framework.override(EventSink.class, unseen);
    framework
        .register(
            Identity.class,
            identity(MANY, Set.of()),
            Map.of(Identity.ROLE, Identity.REHEARSAL, Deployer.WARM_UP, true))
        .unregister();
    long start = System.nanoTime();
    WarmUp nowhere = new WarmUp();
    List<ServiceRegistration<?>> services =
        List.of(
            framework.identify(identity(ALONE, Set.of("2")), true),
            framework.override(Transport.class, nowhere),
            framework.override(Storage.class, nowhere),
            sink);
    for (int round = 0; round < ROUNDS; round++) {
      for (Order order : List.of(new Order.Undrain("1"), new Order.Drain("1"))) {
        Duration left = LIMIT.minusNanos(System.nanoTime() - start);
        framework
            .service(TileControl.class)
            .filter(control -> !left.isNegative())
            .ifPresent(control -> control.order(order, left).join());
      }
    }
    services.forEach(ServiceRegistration::unregister);
  }

  private static Identity identity(String system, Set<String> absent) {
    return new Identity("1", SystemFile.parse("warm-up", system).system(), absent);
  }

  @Override
  public void send(String to, byte[] message) {}

  @Override
  public void listen(@Nullable Consumer<byte[]> receiver) {}

  @Override
  public Optional<byte[]> read() {
    return Optional.of(new byte[0]);
  }

  @Override
  public void write(byte[] record) {}
}
