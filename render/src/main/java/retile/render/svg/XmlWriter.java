package retile.render.svg;

import java.util.ArrayDeque;
import java.util.Deque;
import retile.file.Text;

/** Writes XML in which every value and text stays text. */
final class XmlWriter {
  private final StringBuilder out = new StringBuilder();
  private final Deque<String> open = new ArrayDeque<>();

  /** An element whose start tag is being written. One of its last three methods ends that tag. */
  final class Element {
    private final String tag;

    private Element(String tag) {
      this.tag = tag;
      out.append('<').append(tag);
    }

    Element with(String attribute, String value) {
      out.append(' ').append(attribute).append("=\"").append(escape(value)).append('"');
      return this;
    }

    Element with(String attribute, double value) {
      return with(attribute, number(value));
    }

    /** What follows lies inside, until {@link XmlWriter#close}. */
    void open() {
      out.append(">\n");
      open.push(tag);
    }

    void empty() {
      out.append("/>\n");
    }

    void text(String text) {
      out.append('>').append(escape(text)).append("</").append(tag).append(">\n");
    }
  }

  Element element(String tag) {
    return new Element(tag);
  }

  /** Ends the element that was opened last. */
  void close() {
    out.append("</").append(open.pop()).append(">\n");
  }

  /** Rounds to a tenth of a pixel. */
  static String number(double value) {
    long tenths = Math.round(value * 10);
    return tenths % 10 == 0 ? Long.toString(tenths / 10) : Double.toString(tenths / 10.0);
  }

  private static String escape(String text) {
    return Text.printable(text)
        .replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;");
  }

  @Override
  public String toString() {
    return out.toString();
  }
}
