package retile.simulator.virtual;

import java.util.function.BiConsumer;
import java.util.function.Consumer;
import retile.api.node.Node;
import retile.api.node.StatefulNode;
import retile.file.Durations;
import retile.tile.host.NodeRunner;
import retile.tile.host.TileNodeContext;

/**
 * A node that takes a millisecond to start or stop, and no time for anything else. The setting
 * {@code start-takes} of any application makes the start of its nodes last longer.
 */
final class VirtualRun implements NodeRunner.Run {
  private static final String START_TAKES = "start-takes";

  private final Node node;
  private final TileNodeContext context;
  private final BiConsumer<Long, Runnable> later;
  private final long startMillis;
  private NodeRunner.Phase phase = NodeRunner.Phase.STARTING;
  private boolean stopping;

  /** {@code later} runs a task on the tile after so many milliseconds, and then steps the tile. */
  VirtualRun(Node node, TileNodeContext context, BiConsumer<Long, Runnable> later) {
    this.node = node;
    this.context = context;
    this.later = later;
    startMillis = startMillis(context);
    context.scheduleWith(this::repeat);
    if (node instanceof StatefulNode stateful) {
      context.fetch(snapshot -> start(() -> snapshot.ifPresent(stateful::restore)));
    } else {
      start(() -> {});
    }
  }

  @Override
  public NodeRunner.Phase phase() {
    return phase;
  }

  @Override
  public String failure() {
    return "";
  }

  @Override
  public boolean wasWithdrawn() {
    return false;
  }

  @Override
  public long call() {
    return 0;
  }

  @Override
  public void deliver(Consumer<Node> call) {
    if (phase == NodeRunner.Phase.RUNNING && !stopping) {
      call.accept(node);
    }
  }

  @Override
  public void stop() {
    stopping = true;
    later.accept(
        1L,
        () -> {
          if (phase == NodeRunner.Phase.RUNNING) {
            node.stop();
          }
          phase = NodeRunner.Phase.ENDED;
        });
  }

  @Override
  public void interrupt() {
    // A virtual node is never in the middle of a call.
  }

  private static long startMillis(TileNodeContext context) {
    try {
      return Math.max(
          1, Durations.parse(context.settings().getOrDefault(START_TAKES, "1ms")).toMillis());
    } catch (IllegalArgumentException bad) {
      throw new IllegalArgumentException(START_TAKES + " " + bad.getMessage(), bad);
    }
  }

  private void start(Runnable restore) {
    later.accept(
        startMillis,
        () -> {
          if (!stopping) {
            restore.run();
            node.start(context);
            phase = NodeRunner.Phase.RUNNING;
          }
        });
  }

  private void repeat(TileNodeContext.PeriodicTask periodic) {
    later.accept(
        periodic.period().toMillis(),
        () -> {
          if (!stopping) {
            periodic.task().run();
            repeat(periodic);
          }
        });
  }
}
