package retile.api.run;

import java.util.function.Consumer;
import org.osgi.annotation.versioning.ProviderType;
import retile.api.node.Node;

/** One run of one node. No call blocks, and each is safe from any thread. */
@ProviderType
public interface NodeRun {
  /** Begins the run. Called once, before {@link #stop} and {@link #kill}. */
  void start();

  /** Returns whether the node has come up, and has passed its health check if it has one. */
  boolean isReady();

  /** Returns whether nothing of the run is left. */
  boolean hasEnded();

  /** Returns why the node ended untold. Only a failure of its own begins with the word "it". */
  String failure();

  /** Returns whether it ended through no fault of its own, as when its lease ran out. */
  boolean wasWithdrawn();

  /** Returns a number that identifies the call that a component is in, or else 0. */
  long call();

  /** Makes a call on the node, unless too many are waiting. */
  void deliver(Consumer<Node> call);

  /** Begins to stop the node. */
  void stop();

  /** Interrupts a component's thread. */
  default void interrupt() {}

  /** Tells that {@link RunContext#leaseUntil} has moved. */
  default void onLeaseExtended() {}

  /** Ends the run as quickly as it can be ended. */
  void kill();
}
