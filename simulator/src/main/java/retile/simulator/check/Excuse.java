package retile.simulator.check;

import java.util.Locale;

/** Why no recovery is promised. Each is a condition of the invariant that does not hold. */
public enum Excuse {
  SPLIT("the network is split"),
  DEGRADED("the network is degraded"),
  TWO_TILES("one of only two tiles cannot vote"),
  ABSENT("more tiles are absent than min-members allows for"),
  LOST_STATE("more tiles are absent or have lost their state than min-members allows for"),
  NO_ALLOCATOR("no allocator is left, and stand-ins are off"),
  FAILING_REPLICA("an old copy must run on while another replica cannot start");

  private final String reason;

  Excuse(String reason) {
    this.reason = reason;
  }

  /** Returns the excuse as a clause, for a person. */
  public String reason() {
    return reason;
  }

  /** Returns the excuse's name in JSON. */
  public String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
