package retile.simulator.virtual;

import java.util.ArrayDeque;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Queue;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;

/** Virtual time: tasks run in the order of their millisecond, then of their arrival. */
public final class EventQueue {
  private final NavigableMap<Long, Queue<Runnable>> tasks = new TreeMap<>();
  private long now;

  /** Returns the milliseconds since the tiles were switched on. */
  public long now() {
    return now;
  }

  /** Adds a task. */
  public void after(long delayMillis, Runnable task) {
    tasks.computeIfAbsent(now + delayMillis, unused -> new ArrayDeque<>()).add(task);
  }

  /** Runs a task again and again, the first time after {@code firstMillis}. */
  public void every(long firstMillis, long periodMillis, Runnable task) {
    after(
        firstMillis,
        new Runnable() {
          @Override
          public void run() {
            task.run();
            after(periodMillis, this);
          }
        });
  }

  /**
   * Runs the tasks up to and at a time, or up to the end of the millisecond in which {@code done}
   * holds.
   */
  public void runUntil(long end, BooleanSupplier done) {
    while (!done.getAsBoolean()) {
      Map.Entry<Long, Queue<Runnable>> first = tasks.firstEntry();
      if (first == null || first.getKey() > end) {
        now = Math.max(now, end);
        return;
      }
      now = first.getKey();
      for (Runnable task = first.getValue().poll(); task != null; task = first.getValue().poll()) {
        task.run();
      }
      tasks.remove(now);
    }
  }
}
