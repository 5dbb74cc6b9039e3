package retile.scenario;

import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import retile.api.model.Link;

/** Which direct paths carry messages, given the cuts and partitions so far. Thread-safe. */
public final class Connectivity {
  private record ActivePartition(Set<String> side, Action.Direction blocks, Set<String> bridge) {
    boolean stops(String from, String to) {
      boolean leaves = side.contains(from);
      if (leaves == side.contains(to) || bridge.contains(from) || bridge.contains(to)) {
        return false;
      }
      return blocks != (leaves ? Action.Direction.IN : Action.Direction.OUT);
    }
  }

  private final Set<Link> cuts = ConcurrentHashMap.newKeySet();
  private final List<ActivePartition> partitions = new CopyOnWriteArrayList<>();

  /** Returns whether a message sent directly from one peer to another arrives. */
  public boolean carries(String from, String to) {
    if (from.equals(to)) {
      return true;
    }
    for (ActivePartition partition : partitions) {
      if (partition.stops(from, to)) {
        return false;
      }
    }
    return cuts.isEmpty() || !cuts.contains(new Link(from, to));
  }

  /** Returns whether any partition stands. */
  public boolean isPartitioned() {
    return !partitions.isEmpty();
  }

  void cut(Link link) {
    cuts.add(link);
  }

  void mend(Link link) {
    cuts.remove(link);
  }

  void partition(List<String> side, Action.Direction blocks, List<String> bridge) {
    partitions.add(new ActivePartition(Set.copyOf(side), blocks, Set.copyOf(bridge)));
  }

  void heal() {
    partitions.clear();
  }
}
