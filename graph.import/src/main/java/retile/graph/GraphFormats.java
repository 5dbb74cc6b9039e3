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
  private static final Pattern DOT_LATIN1 =
      Pattern.compile("(?i)\\bcharset\"?\\s*+=\\s*+\"?(latin-?1|l1|iso[-_]?8859-1)\\b");
  private static final Pattern GML_GRAPH = Pattern.compile("(?i)\\bgraph\\s*+[\\[#]");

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
    String raw = new String(bytes, StandardCharsets.ISO_8859_1);
    if (raw.startsWith("\u001f\u008b") || raw.startsWith("PK\u0003\u0004")) {
      throw start.error("the file is compressed; unpack it first");
    }
    Matcher xml = XML_ENCODING.matcher(raw);
    String declared =
        xml.lookingAt() ? xml.group(1) : DOT_LATIN1.matcher(raw).find() ? "ISO-8859-1" : "UTF-8";
    // Editors convert files to and from Unicode without changing the declaration.
    if (declared.matches("(?i)(utf|ucs|(us-)?ascii).*") || isUtf8BeyondAscii(bytes)) {
      return TextDecoder.decode(start, bytes);
    }
    try {
      return Charset.forName(declared).newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
    } catch (CharacterCodingException | UnsupportedCharsetException e) {
      throw start.error("cannot read this as " + declared + " text; save the file as UTF-8");
    }
  }

  private static boolean isUtf8BeyondAscii(byte[] bytes) {
    String text = new String(bytes, StandardCharsets.UTF_8);
    return text.length() < bytes.length
        && Arrays.equals(text.getBytes(StandardCharsets.UTF_8), bytes);
  }
}
