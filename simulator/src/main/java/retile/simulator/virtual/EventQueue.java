package retile.simulator.virtual;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/** Virtual time: tasks run in the order of their millisecond, then of their arrival. */
public final class EventQueue {
  /**
   * Nearly every task is due within so many milliseconds. Those go in a ring, which needs no
   * lookup.
   */
  private static final int RING_MILLIS = 64;

  private final List<Queue<Runnable>> soon =
      Stream.<Queue<Runnable>>generate(ArrayDeque::new).limit(RING_MILLIS).toList();
  private final Map<Long, List<Runnable>> later = new HashMap<>();
  private long now;

  /** Returns the milliseconds since the tiles were switched on. */
  public long now() {
    return now;
  }

  /** Adds a task. */
  public void after(long delayMillis, Runnable task) {
    if (delayMillis < RING_MILLIS) {
      dueAt(now + delayMillis).add(task);
    } else {
      later.computeIfAbsent(now + delayMillis, unused -> new ArrayList<>()).add(task);
    }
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
    while (now <= end && !done.getAsBoolean()) {
      Queue<Runnable> due = dueAt(now);
      if (!due.isEmpty()) {
        for (Runnable task = due.poll(); task != null; task = due.poll()) {
          task.run();
        }
      } else if (now == end) {
        return;
      } else {
        List<Runnable> entering = later.remove(now + RING_MILLIS);
        if (entering != null) {
          due.addAll(entering);
        }
        now++;
      }
    }
  }

  private Queue<Runnable> dueAt(long millis) {
    return soon.get((int) (millis % RING_MILLIS));
  }
}
