package retile.console.web;

/** A request that is not carried out. The message is for whoever sent it. */
final class HttpException extends Exception {
  private static final long serialVersionUID = 1;

  private final int status;

  /** {@code status} is one of {@link java.net.HttpURLConnection}'s. */
  HttpException(int status, String message) {
    super(message);
    this.status = status;
  }

  int status() {
    return status;
  }
}
