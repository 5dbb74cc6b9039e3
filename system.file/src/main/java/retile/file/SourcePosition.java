package retile.file;

/** A line of a file, counted from 1. */
public record SourcePosition(String file, int line) {
  public InputException error(String cause) {
    return new InputException(say(cause));
  }

  public String say(String text) {
    return file + ":" + line + ": " + text;
  }
}
