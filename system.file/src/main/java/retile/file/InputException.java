package retile.file;

/** Input that cannot be used. The message names the file, the line and the cause, on one line. */
public class InputException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** Takes the whole message. */
  public InputException(String message) {
    super(message);
  }

  /** A key that its place does not have. Even a command that ignores that place refuses it. */
  static final class UnknownKey extends InputException {
    private static final long serialVersionUID = 1;

    UnknownKey(String message) {
      super(message);
    }
  }
}
