package retile.api.host;

import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import org.osgi.annotation.versioning.ProviderType;
import retile.api.status.Epoch;
import retile.api.status.FanState;

/** Something that happened on a tile or on the fan's process. Later versions may add kinds. */
@ProviderType
public interface Event {
  /** The tile adopted a plan. */
  record PlanAdopted(Epoch epoch) implements Event {}

  /** A node is running on this tile. */
  record Started(String instance, String node) implements Event {}

  /** A node no longer runs on this tile. */
  record Stopped(String instance, String node) implements Event {}

  /** The fan's state changed. */
  record FanChanged(FanState state) implements Event {}

  /** The fan's process measured the thrust, in newtons. */
  record Thrust(double value, double target) implements Event {}

  /**
   * Anything else worth a line in a log.
   *
   * @param kind a stable name such as "ballot" or "solver-set-aside"
   * @param detail what happened and why, for a person
   * @param fields what a program may want to know besides, such as the instance. Each value is a
   *     String or a Long.
   */
  record Notice(String kind, String detail, Map<String, Object> fields) implements Event {
    /** Copies the map, in the order of its keys. */
    public Notice {
      fields = Collections.unmodifiableMap(new TreeMap<>(fields));
    }

    /** Describes something that has no further fields. */
    public Notice(String kind, String detail) {
      this(kind, detail, Map.of());
    }
  }
}
