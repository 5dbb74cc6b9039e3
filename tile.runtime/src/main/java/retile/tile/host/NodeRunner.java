package retile.tile.host;

import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import retile.api.node.Node;

/** Runs nodes off the protocol thread. The host steps the tile when a node's phase changes. */
public interface NodeRunner {
  /** Begins to start the node of a context. */
  Run start(TileNodeContext context);

  /**
   * Returns whether a component is known not to end a tile's process, so that it is never held
   * back.
   */
  default boolean isTrusted(String component) {
    return false;
  }

  /** Runs a task on the protocol thread, unless the tile is down by then. Safe from any thread. */
  void post(Runnable task);

  /** Restarts the tile's process to be rid of a node, and returns false if this host cannot. */
  boolean restart(String reason);

  /**
   * Ends the tile's process for good once {@code ready} completes. A host that cannot lets the tile
   * idle.
   */
  default void stopAfter(CompletionStage<?> ready) {}

  /**
   * Returns the time by which leases are kept. It counts pauses, never jumps, and is the time of
   * whatever ends a run whose lease has run out.
   */
  default long leaseClockMillis() {
    return TimeUnit.NANOSECONDS.toMillis(System.nanoTime());
  }

  /** How far a node's run has come. */
  enum Phase {
    STARTING,
    RUNNING,
    ENDED
  }

  /** One run of one node. No call blocks. */
  interface Run {
    Phase phase();

    /** Returns why the node ended untold. Only a failure of its own code begins with "it". */
    String failure();

    /** Returns whether it ended because its bundle went away, which is no fault of the node's. */
    boolean wasWithdrawn();

    /** Returns a number that identifies the call that the node is in, or 0 between calls. */
    long call();

    /** Makes a call on the node's thread, unless too many are waiting. */
    void deliver(Consumer<Node> call);

    /**
     * Tells the node that its replica is the active one. Unlike a message, this is never dropped.
     */
    default void activate(long token) {
      deliver(node -> node.becomeActive(token));
    }

    /** Begins to stop the node. */
    void stop();

    /** Interrupts the node's thread. */
    void interrupt();

    /**
     * Tells that {@link TileNodeContext#leaseUntil} has moved. A run that has a lease must end when
     * that time comes, even if the tile is frozen then.
     */
    default void onLeaseExtended() {}

    /** Ends the run at once, whatever that takes. For a component, it takes the tile's process. */
    default void kill() {
      stop();
      interrupt();
    }
  }
}
