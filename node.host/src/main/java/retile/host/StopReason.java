package retile.host;

/** Why a peer's run ends. */
enum StopReason {
  /** SIGTERM or Ctrl-C: it hands its work over and exits. */
  STOP,
  /** The whole cluster stops: it exits with no hand-over, and is not to be started again. */
  CLUSTER_STOP,

  /** It exits at once, for its supervisor to start it again. */
  RESTART,
  /** It starts over in the same process, from its folder. */
  NEXT_RUN,
  /** It is no longer part of the cluster, and exits for good. */
  REMOVED
}
