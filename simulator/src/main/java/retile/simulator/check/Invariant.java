package retile.simulator.check;

import java.util.Locale;

/** What must hold in every run. */
public enum Invariant {
  /** One epoch never has two plans. */
  ONE_PLAN,
  /** No tile goes back an epoch, across restarts too. */
  FORWARD_ONLY,
  /** No tile applies a plan that fails the checker. */
  VALID_PLAN,
  /** A tile runs one node at most, and starts only what its plan gives it. */
  ONE_NODE,
  /** A restarted tile starts nothing under a plan that was already out of date. */
  CONFIRMED_START,
  /** A tile whose outputs were never wrong is never blamed. */
  FAIR_BLAME,
  /** The fan counts one sender for each running controller, and no faulty one. */
  FAN_SENDERS,
  /** One wrong controller never steers the fan. */
  FAN_STEERING,
  /** With three controllers, one fault never stops the fan if the next plan keeps two. */
  FAN_RUNNING,
  /** Once faults end, the plan comes to match them and all its nodes run. */
  RECOVERY,
  /** The protocol throws nothing. */
  NO_EXCEPTION;

  /** Returns the invariant's name in output. */
  public String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
