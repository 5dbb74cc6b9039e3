package retile.file;

/** A line of a file, counted from 1. */
record SourcePosition(String file, int line) {
  InputException error(String cause) {
    return new InputException(say(cause));
  }

  String say(String text) {
    return file + ":" + line + ": " + text;
  }
}
