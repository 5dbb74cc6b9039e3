package retile.tile.stop;

import java.util.BitSet;
import retile.tile.net.PeerEndpoint;
import retile.tile.plan.ProtocolIntervals;
import retile.tile.plan.View;

/**
 * After a stop, keeps an allocator from holding the tiles for faulty that have not been started
 * yet.
 */
public final class ResumeWait {
  /**
   * How long the missing tiles are waited for after the last has appeared, unless {@code start-up}
   * is longer.
   */
  public static final long PATIENCE_MILLIS = 15_000;

  /** Lets the tile that came last and its neighbours hear each other. */
  private static final int SETTLING_TIMEOUTS = 2;

  /**
   * A tile that ran before the stop takes it as called off if no tile begins to stop in this time.
   */
  private static final int CALLED_OFF_TIMEOUTS = 20;

  private final PeerEndpoint endpoint;
  private final StoppingTiles stopping;
  private final BitSet expected;
  private final BitSet arrived = new BitSet();
  private final int timeouts;
  private long changedAt;

  ResumeWait(PeerEndpoint endpoint, StoppingTiles stopping, View view, boolean ranBeforeStop) {
    this.endpoint = endpoint;
    this.stopping = stopping;
    expected = endpoint.peers().healthy(view);
    expected.and(endpoint.peers().under(view).tiles());
    timeouts = ranBeforeStop ? CALLED_OFF_TIMEOUTS : SETTLING_TIMEOUTS;
    changedAt = endpoint.now();
  }

  void tick() {
    for (int tile = expected.nextSetBit(0); tile >= 0; tile = expected.nextSetBit(tile + 1)) {
      if (stopping.remaining(tile, SETTLING_TIMEOUTS).isPresent()) {
        arrived.clear(tile);
        changedAt = endpoint.now();
      } else if (!arrived.get(tile) && !endpoint.liveness().isSuspected(tile)) {
        arrived.set(tile);
        changedAt = endpoint.now();
      }
    }
  }

  boolean isOver() {
    ProtocolIntervals intervals = endpoint.peers().intervals();
    long waitedMillis = endpoint.now() - changedAt;
    return waitedMillis >= timeouts * intervals.timeoutMillis()
        && (arrived.equals(expected)
            || waitedMillis >= Math.max(PATIENCE_MILLIS, intervals.startUpMillis()));
  }
}
