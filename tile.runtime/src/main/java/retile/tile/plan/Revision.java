package retile.tile.plan;

/**
 * A configuration that an operator has put in force.
 *
 * @param index the configuration
 * @param formerTimeoutMillis an earlier, longer timeout under which a lease may still last; 0 once
 *     none can
 */
public record Revision(ConfigurationIndex index, long formerTimeoutMillis) {
  /** Returns how long after the change the leases of the former timing have surely ended. */
  public long formerLeaseWaitMillis() {
    return formerTimeoutMillis == 0 ? 0 : ProtocolIntervals.leaseWaitMillis(formerTimeoutMillis);
  }
}
