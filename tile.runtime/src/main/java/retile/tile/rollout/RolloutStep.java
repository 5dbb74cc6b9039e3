package retile.tile.rollout;

/** A tile stops the node that the previous plan gave it, or starts its new one. */
record RolloutStep(int tile, boolean starts) {
  static RolloutStep start(int tile) {
    return new RolloutStep(tile, true);
  }

  static RolloutStep stop(int tile) {
    return new RolloutStep(tile, false);
  }
}
