package retile.program.socket;

/** Says why a program's request is not carried out. */
final class SocketRequestException extends Exception {
  private static final long serialVersionUID = 1;

  private final String code;

  /** Takes a code for the program, which the protocol fixes, and a cause for its author. */
  SocketRequestException(String code, String cause) {
    super(cause, null, false, false);
    this.code = code;
  }

  static SocketRequestException invalid(String cause) {
    return new SocketRequestException("invalid", cause);
  }

  String code() {
    return code;
  }
}
