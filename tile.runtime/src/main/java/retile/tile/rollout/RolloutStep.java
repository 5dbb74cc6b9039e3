package retile.tile.rollout;

import retile.tile.plan.NodeId;

/** A tile stops a node that the previous plan gave it, or starts a new one. */
record RolloutStep(int tile, NodeId node, boolean starts) {
  static RolloutStep start(int tile, NodeId node) {
    return new RolloutStep(tile, node, true);
  }

  static RolloutStep stop(int tile, NodeId node) {
    return new RolloutStep(tile, node, false);
  }
}
