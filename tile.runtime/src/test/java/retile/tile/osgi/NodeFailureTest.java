package retile.tile.osgi;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.osgi.service.component.ComponentFactory;
import org.osgi.service.component.ComponentInstance;
import retile.allocation.PlanAllocation;
import retile.api.hardware.Board;
import retile.api.hardware.Colour;
import retile.api.host.Event;
import retile.api.host.EventSink;
import retile.api.host.Identity;
import retile.api.host.Storage;
import retile.api.host.Transport;
import retile.api.model.Application;
import retile.api.model.Grid;
import retile.api.model.Platform;
import retile.api.model.Problem;
import retile.api.model.SystemSpec;
import retile.api.model.Timing;
import retile.api.node.Node;
import retile.api.node.NodeContext;
import retile.api.node.StatefulNode;
import retile.voting.Voters;

/**
 * Two real tiles, the first with a node that misbehaves. Time moves when both have looked at it.
 */
class NodeFailureTest implements Storage, Board {
  private static final long LIMIT_SECONDS = 20;

  private final AtomicLong millis = new AtomicLong();
  private final BlockingQueue<Event> events = new LinkedBlockingQueue<>();
  private final BlockingQueue<String> restarts = new LinkedBlockingQueue<>();
  private final NodeFactories factories = new NodeFactories();
  private final Semaphore never = new Semaphore(0);
  private volatile Colour colour = Colour.OFF;
  private final Map<String, Consumer<byte[]>> receivers = new ConcurrentHashMap<>();
  private final Set<String> haveRead = new HashSet<>();
  private TileComponent tile;
  private TileComponent neighbour;

  @AfterEach
  void close() throws InterruptedException {
    never.release(100);
    tile.close();
    neighbour.close();
  }

  @Test
  void aMissingComponentIsNamedAndRunsOnceItArrives() throws InterruptedException {
    boot();
    assertEquals("app node 1: no active bundle has a component named \"mine\"", nextFailure());

    install(() -> context -> {});
    assertEquals(new Event.Started("app", "1"), next(Event.Started.class));
  }

  @Test
  void aNodeThatThrowsIsRestartedEverMoreSlowlyFromItsSnapshot() throws InterruptedException {
    BlockingQueue<long[]> runs = new LinkedBlockingQueue<>();
    install(
        () ->
            new StatefulNode() {
              private byte run;

              @Override
              public void restore(byte[] snapshot) {
                run = snapshot[0];
              }

              @Override
              public void start(NodeContext context) {
                runs.add(new long[] {run, millis.get()});
                context.save(new byte[] {(byte) (run + 1)});
                context.every(
                    Duration.ofMillis(1),
                    () -> {
                      throw new IllegalStateException("broken");
                    });
              }
            });
    boot();

    long[] last = take(runs);
    for (int run = 1; run <= 4; run++) {
      assertEquals("app node 1: it threw java.lang.IllegalStateException: broken", nextFailure());
      long[] next = take(runs);
      assertEquals(run, next[0]);
      assertTrue(next[1] - last[1] >= 100L << run, "the wait must double");
      last = next;
    }
  }

  @Test
  void aNodeThatHangsIsInterruptedAndReplaced() throws InterruptedException {
    install(
        () ->
            context ->
                context.every(
                    Duration.ofMillis(1),
                    () -> {
                      try {
                        never.acquire();
                      } catch (InterruptedException interrupted) {
                        Thread.currentThread().interrupt();
                      }
                    }));
    boot();

    assertEquals("app node 1: it hangs, and is cut off", nextFailure());
    next(Event.Started.class);
    assertEquals(List.of(), List.copyOf(restarts));
  }

  @Test
  void aNodeThatWillNotStopLosesItsLedAndRestartsTheProcess() throws InterruptedException {
    BlockingQueue<NodeContext> contexts = new LinkedBlockingQueue<>();
    install(
        () ->
            context -> {
              context.showColour(Colour.RED);
              contexts.add(context);
              context.every(Duration.ofMillis(1), never::acquireUninterruptibly);
            });
    boot();

    assertEquals("app node 1 will not stop", take(restarts));
    take(contexts).showColour(Colour.GREEN);
    assertEquals(Colour.OFF, colour);
    assertEquals(List.of(), List.copyOf(contexts), "no second copy may start meanwhile");
    assertEquals(Optional.of("it hangs, and is cut off"), tile.status().failure());
  }

  private void boot() {
    install(
        () -> new AllocatorNode(new PlanAllocation(), new Voters(), new SolverRegistry()),
        Map.of("component.factory", "allocator", "component.name", AllocatorNode.class.getName()));
    tile = boot("1", events::add);
    tile.power = restarts::add;
    neighbour = boot("2", event -> {});
  }

  private TileComponent boot(String name, EventSink sink) {
    Problem problem =
        Problem.of(
            Platform.mesh(new Grid(1, 2)).build(),
            List.of(Application.named("app").only(List.of("1")).component("mine").build()));
    Identity identity =
        new Identity(name, new SystemSpec(problem, Timing.DEFAULT, true, Optional.empty()));
    Transport transport =
        new Transport() {
          @Override
          public void send(String to, byte[] message) {
            receivers.getOrDefault(to, lost -> {}).accept(message);
          }

          @Override
          public void listen(Consumer<byte[]> receiver) {
            receivers.compute(name, (key, old) -> receiver);
          }
        };
    return new TileComponent(
        identity,
        transport,
        this,
        () -> readClock(name),
        sink,
        this,
        new PlanAllocation(),
        new Voters(),
        new SolverRegistry(),
        factories,
        null);
  }

  private synchronized long readClock(String name) {
    if (haveRead.add(name) && haveRead.size() == 2) {
      haveRead.clear();
      millis.addAndGet(10);
    }
    return millis.get();
  }

  private void install(Supplier<Node> maker) {
    install(maker, Map.of("component.factory", "mine"));
  }

  private void install(Supplier<Node> maker, Map<String, Object> names) {
    ComponentFactory<Node> factory =
        properties ->
            new ComponentInstance<>() {
              private final Node node = maker.get();

              @Override
              public Node getInstance() {
                return node;
              }

              @Override
              public void dispose() {}
            };
    factories.addFactory(factory, names);
  }

  private String nextFailure() throws InterruptedException {
    Event.Notice notice = next(Event.Notice.class);
    return notice.kind().equals("node-failed") ? notice.detail() : nextFailure();
  }

  private <E> E next(Class<E> kind) throws InterruptedException {
    Event event = take(events);
    return kind.isInstance(event) ? kind.cast(event) : next(kind);
  }

  private static <T> T take(BlockingQueue<T> queue) throws InterruptedException {
    T next = queue.poll(LIMIT_SECONDS, TimeUnit.SECONDS);
    assertNotNull(next, "nothing came");
    return next;
  }

  @Override
  public Optional<byte[]> read() {
    return Optional.of(new byte[0]);
  }

  @Override
  public void write(byte[] record) {}

  @Override
  public void showHealth(boolean healthy) {}

  @Override
  public void showColour(Colour shown) {
    colour = shown;
  }

  @Override
  public boolean isCorruptSwitchOn() {
    return false;
  }

  @Override
  public boolean isCrashSwitchOn() {
    return false;
  }
}
