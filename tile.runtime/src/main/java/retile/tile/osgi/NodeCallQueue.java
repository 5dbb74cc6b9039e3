package retile.tile.osgi;

import java.time.Duration;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import retile.api.node.Node;
import retile.tile.host.TileNodeContext;

/**
 * The calls that wait for a node's thread: its messages, and its periodic tasks when they are due.
 */
final class NodeCallQueue {
  private static final int BACKLOG = 256;

  private record ScheduledTask(long dueNanos, TileNodeContext.PeriodicTask periodic) {}

  private final BlockingQueue<Consumer<Node>> calls = new ArrayBlockingQueue<>(BACKLOG);
  private final Queue<ScheduledTask> scheduled =
      new PriorityQueue<>((a, b) -> Long.signum(a.dueNanos() - b.dueNanos()));
  private boolean periodicWasLast;

  /** Adds a call, or drops it if the node is too far behind. */
  void offer(Consumer<Node> call) {
    calls.offer(call);
  }

  void schedule(TileNodeContext.PeriodicTask periodic) {
    synchronized (scheduled) {
      scheduled.add(new ScheduledTask(System.nanoTime() + periodic.period().toNanos(), periodic));
    }
    wake();
  }

  /** Ends a wait in {@link #take}. */
  void wake() {
    offer(node -> {});
  }

  /** Returns the next call, or null if none comes in time. Tasks and messages take turns. */
  @Nullable Consumer<Node> take(Duration limit) throws InterruptedException {
    long waitNanos = limit.toNanos();
    synchronized (scheduled) {
      ScheduledTask next = scheduled.peek();
      long now = System.nanoTime();
      if (next != null && now - next.dueNanos() >= 0 && (!periodicWasLast || calls.isEmpty())) {
        long period = next.periodic().period().toNanos();
        scheduled.remove();
        scheduled.add(
            new ScheduledTask(now + period - (now - next.dueNanos()) % period, next.periodic()));
        periodicWasLast = true;
        return node -> next.periodic().task().run();
      }
      waitNanos = next == null ? waitNanos : Math.min(waitNanos, next.dueNanos() - now);
    }
    periodicWasLast = false;
    return calls.poll(waitNanos, TimeUnit.NANOSECONDS);
  }
}
