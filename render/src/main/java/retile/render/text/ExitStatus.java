package retile.render.text;

/** The exit statuses of every command. */
public final class ExitStatus {
  /** The command did its job. */
  public static final int DONE = 0;

  /** The answer is no: an invalid plan, a broken invariant, a cluster out of reach. */
  public static final int NO = 1;

  /** The input or the command line cannot be used. */
  public static final int BAD_INPUT = 2;

  /** A tile or device asks its supervisor to start it again. */
  public static final int RESTART = 75;

  /** A tile or device has been removed from its cluster, and must not be started again. */
  public static final int REMOVED = 78;

  private ExitStatus() {}
}
