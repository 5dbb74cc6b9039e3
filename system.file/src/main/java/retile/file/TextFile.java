package retile.file;

import java.nio.file.Path;

/** Reads text in whichever encoding it was saved. */
public final class TextFile {
  private TextFile() {}

  /** Reads a file, or standard input for "-"; throws {@link InputException} if it cannot. */
  public static String read(Path path) {
    SourcePosition start = new SourcePosition(Documents.nameOf(path), 1);
    byte[] bytes = Documents.bytesOf(path);
    if (bytes.length > InputLimits.BYTES) {
      throw Documents.tooLarge(start);
    }
    return TextDecoder.decode(start, bytes);
  }
}
