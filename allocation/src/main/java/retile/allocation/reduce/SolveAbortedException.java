package retile.allocation.reduce;

/** Ends a solve that cannot finish, because its budget is spent or its model would be too large. */
public final class SolveAbortedException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** Records the reason, and no stack trace. */
  public SolveAbortedException(String reason) {
    super(reason, null, false, false);
  }

  /** Aborts the solve unless its model keeps a limit on size. */
  static void requireSmall(boolean smallEnough) {
    if (!smallEnough) {
      throw new SolveAbortedException("the model would be too large");
    }
  }
}
