package retile.allocation.index;

/** Thrown by a call to the index that would outlast the budget. */
public final class IndexTimeoutException extends RuntimeException {
  private static final long serialVersionUID = 1;

  IndexTimeoutException() {
    super("the time ran out", null, false, false);
  }
}
