package retile.simulator.virtual;

/** Sees what really runs on the virtual tiles, whatever their processes know or report of it. */
public interface RunProbe {
  /** A copy of a node has begun to run. It is not ready yet. */
  void onLaunch(VirtualRun run);

  /** A copy has become ready. */
  void onReady(VirtualRun run);

  /** A copy of a {@code standby} node can see that it is the active one. */
  void onActivation(VirtualRun run);

  /** A copy has been told to stop. */
  void onStop(VirtualRun run);

  /** A copy is being ended by force, as its lease has run out or its tile has said so. */
  void onKill(VirtualRun run);

  /** A copy no longer runs. */
  void onEnd(VirtualRun run);
}
