package retile.net.call;

import java.util.Arrays;

/**
 * How many datagrams of a call may be on their way. It shrinks as soon as they begin to queue,
 * because heartbeats wait in the same queue. JGroups' UFC has a fixed amount, and needs a view.
 */
final class SendWindow {
  /** A socket's default buffer holds several times as many. */
  static final int LARGEST = 32;

  private static final int SMALLEST = 2;
  private static final int QUEUE_MILLIS = 10;

  /** The least of these shows a queue, where a single one could be jitter. */
  private final int[] latestMillis = new int[4];

  private int samples;
  private double size = SMALLEST;
  private double roundTripMillis = 25;
  private int shortestMillis = Integer.MAX_VALUE;

  int size() {
    return (int) size;
  }

  long roundTripMillis() {
    return (long) Math.ceil(roundTripMillis);
  }

  void acknowledged(int count, int afterMillis) {
    roundTripMillis += (afterMillis - roundTripMillis) / Math.min(++samples, 8);
    shortestMillis = Math.min(shortestMillis, afterMillis);
    latestMillis[samples % latestMillis.length] = afterMillis;
    if (afterMillis - shortestMillis <= QUEUE_MILLIS / 2) {
      add(count / 2.0);
    } else if (Arrays.stream(latestMillis).allMatch(each -> each - shortestMillis > QUEUE_MILLIS)) {
      add(-count);
    }
  }

  /** A queue that is too short to show as delay overflows. Random losses of a tenth are borne. */
  void lost() {
    add(-3);
  }

  private void add(double change) {
    size = Math.max(SMALLEST, Math.min(LARGEST, size + change));
  }
}
