package retile.tile.plan;

import java.util.Map;
import retile.api.host.Event;

/** One node of one instance, by the names that stay the same wherever it runs. */
public record NodeId(String instance, String node) {
  /** Returns an event about this node. */
  public Event.Notice notice(String kind, String detail) {
    return new Event.Notice(kind, this + ": " + detail, Map.of("instance", instance, "node", node));
  }

  @Override
  public String toString() {
    return instance + " node " + node;
  }
}
