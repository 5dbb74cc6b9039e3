package retile.tile.plan;

import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import retile.api.host.Event;
import retile.api.model.Instance;

/**
 * One node of one replica of an application, wherever it runs. Equality leaves out the instance's
 * name, which changes with the number of replicas. So tiles in different epochs mean the same node.
 *
 * @param instance what the instance was called where this was made; see {@link EpochState#named}
 */
public record NodeId(String instance, String application, int replica, String node) {

  private static final Pattern NUMBERED = Pattern.compile("(?s)(.*)-([1-9][0-9]{0,8})");

  /** Identifies a node of an instance. */
  public NodeId(Instance instance, String node) {
    this(instance.name(), instance.application().name(), instance.replica(), node);
  }

  /** Reads an instance's {@link #spelling}. */
  public static NodeId parse(String spelling, String node) {
    Matcher numbered = NUMBERED.matcher(spelling);
    return numbered.matches()
        ? new NodeId(spelling, numbered.group(1), Integer.parseInt(numbered.group(2)), node)
        : new NodeId(spelling, spelling, 1, node);
  }

  /**
   * Returns the instance as messages and disks have it. That is its name, unless that only looks
   * like a replica's: the one instance of an application {@code db-1} is spelt {@code db-1-1}.
   */
  public String spelling() {
    return instance.equals(application) && NUMBERED.matcher(instance).matches()
        ? instance + "-1"
        : instance;
  }

  /** Returns another node of the same instance. */
  public NodeId withNode(String other) {
    return new NodeId(instance, application, replica, other);
  }

  /** Returns whether another node is of the same instance. */
  public boolean isSameReplica(NodeId other) {
    return replica == other.replica && application.equals(other.application);
  }

  /** Returns an event about this node. */
  public Event.Notice notice(String kind, String detail) {
    return new Event.Notice(kind, this + ": " + detail, Map.of("instance", instance, "node", node));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof NodeId that && isSameReplica(that) && node.equals(that.node);
  }

  @Override
  public int hashCode() {
    return (application.hashCode() * 31 + replica) * 31 + node.hashCode();
  }

  @Override
  public String toString() {
    return instance + " node " + node;
  }
}
