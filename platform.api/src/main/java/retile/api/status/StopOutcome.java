package retile.api.status;

/** How a process has answered the request to stop the whole cluster. */
public enum StopOutcome {
  /**
   * It stops, and a plan records that. The cluster will wait for its tiles when it starts again.
   */
  RECORDED,

  /** It stops, and knows of no plan that records that. */
  UNRECORDED,

  /** It runs on, because the cluster has stopped and resumed since the request was made. */
  SUPERSEDED
}
