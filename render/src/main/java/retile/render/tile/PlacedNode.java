package retile.render.tile;

import retile.api.model.Instance;

/**
 * A node that a plan puts on a tile.
 *
 * @param instance whose node it is
 * @param node its name in the application
 * @param rank the application's place in the order of priority, from 0
 */
public record PlacedNode(Instance instance, String node, int rank) {
  /** Returns the instance's name, with the node's if the instance has several. */
  public String label() {
    return instance.name() + (instance.application().nodes().size() > 1 ? " (" + node + ")" : "");
  }

  /**
   * Returns the replica's number if the application has several, to follow a code; else nothing.
   */
  public String replicaSuffix() {
    return instance.application().replicas() > 1 ? Integer.toString(instance.replica()) : "";
  }

  /** Returns whether the node keeps all others off its tile. */
  public boolean isExclusive() {
    return instance.application().isExclusive();
  }
}
