package retile.launch;

/** A framework could not be set up. The message says why, for a person. */
public final class LaunchException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** Says what could not be done. */
  public LaunchException(String message) {
    super(message);
  }

  /** Says what could not be done, and adds the cause's own words. */
  public LaunchException(String message, Exception cause) {
    super(message + ": " + cause, cause);
  }
}
