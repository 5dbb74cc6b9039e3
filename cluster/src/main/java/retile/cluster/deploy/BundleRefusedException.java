package retile.cluster.deploy;

/** A bundle cannot be used. The message says why, for a person. */
public final class BundleRefusedException extends Exception {
  private static final long serialVersionUID = 1;

  /** Takes the cause, worded to follow the jar's name. */
  public BundleRefusedException(String cause) {
    super(cause);
  }
}
