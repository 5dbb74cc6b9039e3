package retile.api.node;

import org.osgi.annotation.versioning.ConsumerType;

/**
 * One node of an application: a Declarative Services factory component whose factory name is the
 * application's {@code component}. The tile creates it when a plan puts the node there and disposes
 * of it when the node leaves. All calls come from one thread, which is not the tile's own.
 *
 * <p>A node that throws is stopped, and a new one is made after a wait. A call that lasts over two
 * seconds, or a start over ten, counts as hung: the node's context stops working and its thread is
 * interrupted. If the thread still does not end, the tile's process restarts.
 */
@ConsumerType
public interface Node {
  /** Starts the work. The node counts as running once this returns. */
  void start(NodeContext context);

  /**
   * Tells a node of a {@code standby} application that its replica is now the active one. It stays
   * so until it stops: a replica that loses the role is restarted.
   *
   * @param token the new value of {@link NodeContext#token}
   */
  default void becomeActive(long token) {}

  /** Takes a message from a device such as the fan's process. */
  default void receive(String from, byte[] message) {}

  /** Takes a message from a linked node of the same instance. */
  default void receiveFromNode(String node, byte[] message) {}

  /** Takes a message from this node's counterpart in another instance of the application. */
  default void receiveFromReplica(String instance, byte[] message) {}

  /** Ends the work. It can still save a snapshot, but not send. Nothing is called after this. */
  default void stop() {}
}
