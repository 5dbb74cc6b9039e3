package retile.api.status;

/** What the fan's process does with the motor. */
public enum FanState {
  /** Controllers agree, and the motor follows them. */
  RUNNING,
  /** No two controllers agree; the last command stands for a while. */
  HOLDING,
  /** The motor is off until two controllers agree. */
  STOPPED
}
