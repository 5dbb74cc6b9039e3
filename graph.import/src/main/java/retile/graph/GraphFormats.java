package retile.graph;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.charset.UnsupportedCharsetException;
import java.util.Arrays;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import retile.file.Documents;
import retile.file.InputLimits;
import retile.file.SourcePosition;
import retile.file.TextDecoder;

/** Decodes a file, and hands it to the reader of its format. */
final class GraphFormats {
  private static final Pattern XML_ENCODING =
      Pattern.compile("<\\?xml[^>]*?encoding\\s*=\\s*[\"']([A-Za-z][\\w.-]*)");
  private static final Pattern GML_GRAPH = Pattern.compile("(?i)\\bgraph\\s*+[\\[#]");
  private static final int DECLARATION_BYTES = 200;

  private GraphFormats() {}

  /**
   * The content decides the format. The file's name only chooses whose error a broken file gets.
   */
  static void read(byte[] bytes, SourceGraph graph) {
    SourcePosition start = graph.at(1);
    String text = decode(start, bytes);
    String name = start.file().toLowerCase(Locale.ROOT);
    if (text.isBlank()) {
      throw start.error("the input is empty");
    }
    if (text.stripLeading().startsWith("<")) {
      GraphmlReader.read(text, graph);
    } else if (DotReader.startsLikeDot(text)
        || (name.matches("(?s).*\\.(dot|gv)") && !GML_GRAPH.matcher(text).find())) {
      DotReader.read(text, graph);
    } else if (GML_GRAPH.matcher(text).find() || name.endsWith(".gml")) {
      GmlReader.read(text, graph);
    } else {
      throw start.error("this is not a GraphML, GML or DOT file");
    }
  }

  private static String decode(SourcePosition start, byte[] bytes) {
    if (bytes.length > InputLimits.BYTES) {
      throw Documents.tooLarge(start);
    }
    String head =
        new String(
            bytes, 0, Math.min(bytes.length, DECLARATION_BYTES), StandardCharsets.ISO_8859_1);
    if (head.startsWith("\u001f\u008b") || head.startsWith("PK\u0003\u0004")) {
      throw start.error("the file is compressed; unpack it first");
    }
    Matcher declared = XML_ENCODING.matcher(head);
    // Editors convert files to and from Unicode without changing the declaration.
    if (!declared.lookingAt()
        || declared.group(1).matches("(?i)(utf|ucs|(us-)?ascii).*")
        || isUtf8BeyondAscii(bytes)) {
      return TextDecoder.decode(start, bytes);
    }
    try {
      return Charset.forName(declared.group(1))
          .newDecoder()
          .decode(ByteBuffer.wrap(bytes))
          .toString();
    } catch (CharacterCodingException | UnsupportedCharsetException e) {
      throw start.error(
          "cannot read this as " + declared.group(1) + " text; save the file as UTF-8");
    }
  }

  private static boolean isUtf8BeyondAscii(byte[] bytes) {
    String text = new String(bytes, StandardCharsets.UTF_8);
    return text.length() < bytes.length
        && Arrays.equals(text.getBytes(StandardCharsets.UTF_8), bytes);
  }
}
