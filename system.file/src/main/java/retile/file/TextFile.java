package retile.file;

import java.nio.file.Path;

/** Reads text in whichever encoding it was saved. */
public final class TextFile {
  private TextFile() {}

  /** Reads a file, or standard input for "-"; throws {@link InputException} if it cannot. */
  public static String read(Path path) {
    Place start = new Place(Documents.nameOf(path), 1);
    byte[] bytes = Documents.bytesOf(path);
    if (bytes.length > Limits.BYTES) {
      throw Documents.tooLarge(start);
    }
    return Decoder.decode(start, bytes);
  }
}
