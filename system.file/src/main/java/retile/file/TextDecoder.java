package retile.file;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/** Turns bytes into text: by their byte-order mark or zero bytes, else UTF-8 or Windows-1252. */
public final class TextDecoder {
  private static final String BYTE_ORDER_MARK = "\uFEFF";
  private static final int REPLACEMENT = 0xFFFD;

  /** Western words have fewer accents than this in a row; a repeated one counts once. */
  private static final int FOREIGN_RUN = 4;

  private TextDecoder() {}

  public static String decode(SourcePosition start, byte[] bytes) {
    Charset marked = marked(bytes);
    CharBuffer text = CharBuffer.allocate(bytes.length);
    Charset charset = marked == null ? StandardCharsets.UTF_8 : marked;
    boolean decoded = decodeInto(text, charset, bytes);
    if (!decoded && marked == null && looksWestern(bytes)) {
      decoded = decodeInto(text, Charset.forName("windows-1252"), bytes);
    }
    String result = text.toString();
    if (!decoded) {
      int line = start.line() + lineAt(result, result.length()) - 1;
      throw new SourcePosition(start.file(), line)
          .error("these bytes are not " + charset + " text; save the file as UTF-8");
    }
    while (result.startsWith(BYTE_ORDER_MARK)) {
      result = result.substring(1);
    }
    return result;
  }

  static int lineAt(String text, int offset) {
    return (int) (text.substring(0, offset) + ".").lines().count();
  }

  /** Tells Windows-1252 from damaged UTF-8, and from scripts whose every letter is a high byte. */
  private static boolean looksWestern(byte[] bytes) {
    String asUtf8 = new String(bytes, StandardCharsets.UTF_8);
    long bad = asUtf8.chars().filter(letter -> letter == REPLACEMENT).count();
    long good = asUtf8.chars().filter(letter -> letter >= 0x80).count() - bad;
    int run = 0;
    for (int at = 0; at < bytes.length && run < FOREIGN_RUN; at++) {
      if (bytes[at] >= 0) {
        run = 0;
      } else if (run == 0 || bytes[at] != bytes[at - 1]) {
        run++;
      }
    }
    return good < bad && run < FOREIGN_RUN;
  }

  /** Leaves in {@code text} all that comes before the first bad byte. */
  private static boolean decodeInto(CharBuffer text, Charset charset, byte[] bytes) {
    CharsetDecoder decoder = charset.newDecoder();
    boolean failed = decoder.decode(ByteBuffer.wrap(bytes), text.clear(), true).isError();
    text.flip();
    return !failed;
  }

  /** A document starts with a mark or an ASCII character, so its zero bytes show its width. */
  private static @Nullable Charset marked(byte[] bytes) {
    if (bytes.length < 4) {
      return null;
    }
    int head = ByteBuffer.wrap(bytes).getInt();
    if (head >>> 16 == 0) {
      return Charset.forName("UTF-32BE");
    }
    if ((head & 0xFFFF) == 0) {
      return Charset.forName("UTF-32LE");
    }
    if (head >>> 16 == 0xFEFF || bytes[0] == 0) {
      return StandardCharsets.UTF_16BE;
    }
    if (head >>> 16 == 0xFFFE || bytes[1] == 0) {
      return StandardCharsets.UTF_16LE;
    }
    return head >>> 8 == 0xEFBBBF ? StandardCharsets.UTF_8 : null;
  }
}
