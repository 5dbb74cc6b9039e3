package retile.simulator.virtual;

import java.nio.ByteBuffer;
import java.time.Duration;
import retile.api.node.NodeContext;
import retile.api.node.StatefulNode;

/**
 * The simulator's component {@code counter}, which saves a count that rises every 10 ms. At each
 * start it logs {@link #STARTS_FROM} and the count that it restored, which is 0 only if it was
 * given no snapshot.
 */
public final class CounterNode implements StatefulNode {
  /** The name that a system file gives as the {@code component}. */
  public static final String FACTORY = "counter";

  /** What the line that is logged at each start begins with. */
  public static final String STARTS_FROM = "starts from ";

  private static final Duration PERIOD = Duration.ofMillis(10);

  private long count;

  @Override
  public void restore(byte[] snapshot) {
    count = ByteBuffer.wrap(snapshot).getLong();
  }

  @Override
  public void start(NodeContext context) {
    context.log(STARTS_FROM + count);
    context.every(
        PERIOD, () -> context.save(ByteBuffer.allocate(Long.BYTES).putLong(++count).array()));
  }
}
