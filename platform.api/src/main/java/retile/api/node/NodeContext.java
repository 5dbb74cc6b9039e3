package retile.api.node;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.osgi.annotation.versioning.ProviderType;
import retile.api.hardware.Colour;
import retile.api.model.Instance;
import retile.api.model.SystemSpec;

/**
 * A running node's view of its tile. Calls do not block and are safe from any thread. Arrays are
 * copied. A message may be lost, late, doubled or reordered.
 */
@ProviderType
public interface NodeContext {
  /** The size of the largest message or snapshot. More is an {@link IllegalArgumentException}. */
  int MOST_BYTES = 16_384;

  /**
   * Returns the system that the node is part of, with the platform, settings and applications now
   * in force.
   */
  SystemSpec system();

  /** Returns the instance. */
  Instance instance();

  /** Returns the node's name within its application. */
  String node();

  /** Returns the application's {@code settings}, as written. A change restarts the node. */
  Map<String, String> settings();

  /** Returns the number of the newest plan that puts this node on this tile. */
  long epoch();

  /**
   * Returns a number that is higher for each later copy of a {@code fenced} or {@code standby}
   * node, and rises when its replica becomes active. A resource that remembers the highest that it
   * has seen can refuse an old copy. Other components get 0.
   */
  default long token() {
    return 0;
  }

  /**
   * Returns false while the node belongs to a {@code standby} replica that is not the active one.
   */
  default boolean isActive() {
    return true;
  }

  /** Returns the nodes that the application links to this one, in node order. */
  List<String> linkedNodes();

  /** Sends to a device such as the fan's process. */
  void send(String device, byte[] message);

  /**
   * Sends to a node of the same instance, wherever it runs now.
   *
   * @throws IllegalArgumentException if it is not one of {@link #linkedNodes}
   */
  void sendToNode(String node, byte[] message);

  /** Sends to this node's counterpart in each other running instance of the application. */
  void sendToReplicas(byte[] message);

  /**
   * Runs a task on the node's thread once a period, until the node stops. Missed turns are skipped.
   *
   * @throws IllegalArgumentException if the period is under a millisecond
   */
  void every(Duration period, Runnable task);

  /**
   * Replaces the snapshot that a {@link StatefulNode} is restored from. It is copied to the memory
   * of three other tiles shortly after this returns, so a crash can lose the latest saves.
   */
  void save(byte[] snapshot);

  /** Writes a line, cut to 1,000 characters, as a {@code log} event of this tile. */
  void log(String line);

  /** Returns a computed value as this tile puts it out: wrong while its corrupt switch is on. */
  double output(double value);

  /** Sets the tile's RGB LED until the node stops. */
  void showColour(Colour colour);
}
