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

  private record Turn(long dueNanos, TileNodeContext.Chore chore) {}

  private final BlockingQueue<Consumer<Node>> calls = new ArrayBlockingQueue<>(BACKLOG);
  private final Queue<Turn> turns =
      new PriorityQueue<>((a, b) -> Long.signum(a.dueNanos() - b.dueNanos()));
  private boolean choreWasLast;

  /** Adds a call, or drops it if the node is too far behind. */
  void offer(Consumer<Node> call) {
    calls.offer(call);
  }

  void schedule(TileNodeContext.Chore chore) {
    synchronized (turns) {
      turns.add(new Turn(System.nanoTime() + chore.period().toNanos(), chore));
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
    synchronized (turns) {
      Turn next = turns.peek();
      long now = System.nanoTime();
      if (next != null && now - next.dueNanos() >= 0 && (!choreWasLast || calls.isEmpty())) {
        long period = next.chore().period().toNanos();
        turns.remove();
        turns.add(new Turn(now + period - (now - next.dueNanos()) % period, next.chore()));
        choreWasLast = true;
        return node -> next.chore().task().run();
      }
      waitNanos = next == null ? waitNanos : Math.min(waitNanos, next.dueNanos() - now);
    }
    choreWasLast = false;
    return calls.poll(waitNanos, TimeUnit.NANOSECONDS);
  }
}
