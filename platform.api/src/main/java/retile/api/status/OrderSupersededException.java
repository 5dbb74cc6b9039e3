package retile.api.status;

/** An order was given up, because a later one that its operator had not seen is in force. */
public final class OrderSupersededException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** Takes the number of the newest plan that the operator had seen. */
  public OrderSupersededException(long seenEpoch) {
    super(
        "another order has changed the same thing since epoch "
            + seenEpoch
            + ", and stays in force");
  }
}
