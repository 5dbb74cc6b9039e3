package retile.tile.plan;

import java.util.Collection;
import java.util.List;
import retile.api.model.Application;
import retile.api.model.Platform;
import retile.api.model.Resources;

/**
 * Says which nodes one tile can hold at once. It applies the rules of a plan to the old and new
 * copies that meet on the tile during a rollout.
 */
public final class TileRoom {
  private final boolean shared;
  private final Resources capacity;

  /** Takes a tile by its position. */
  public TileRoom(PeerIndex peers, int tile) {
    Platform platform = peers.platform();
    shared = platform.isShared();
    capacity = platform.capacityOf(peers.name(tile));
  }

  /** Returns whether a node can be added to others. */
  public boolean admits(Assignment node, Collection<Assignment> others) {
    return inTheWay(node, others).isEmpty();
  }

  /**
   * Returns those of some nodes that keep another off the tile: it may not be beside them, or they
   * use a resource of which too little is left for it.
   */
  public List<Assignment> inTheWay(Assignment node, Collection<Assignment> others) {
    if (!shared || others.isEmpty()) {
      return List.copyOf(others);
    }
    List<String> lacking =
        capacity.names().stream()
            .filter(
                resource ->
                    need(node, resource) > 0
                        && need(node, resource)
                                + others.stream().mapToLong(other -> need(other, resource)).sum()
                            > capacity.thousandths(resource))
            .toList();
    return others.stream()
        .filter(
            other ->
                excludes(node, other)
                    || lacking.stream().anyMatch(resource -> need(other, resource) > 0))
        .toList();
  }

  private static boolean excludes(Assignment node, Assignment other) {
    Application own = node.instance().application();
    Application theirs = other.instance().application();
    boolean keptApart =
        own.name().equals(theirs.name()) || (own.isAllocator() && theirs.isAllocator());
    return own.isExclusive()
        || theirs.isExclusive()
        || node.id().equals(other.id())
        || (keptApart && !node.instance().name().equals(other.instance().name()));
  }

  private static long need(Assignment node, String resource) {
    return resource.equals(Resources.NODES)
        ? Resources.ONE
        : node.instance().application().needsOf(node.nodeName()).thousandths(resource);
  }
}
