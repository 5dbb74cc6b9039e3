package retile.graph;

import java.io.IOException;
import java.io.StringReader;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.xml.XMLConstants;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.parsers.SAXParser;
import javax.xml.parsers.SAXParserFactory;
import org.jspecify.annotations.Nullable;
import org.xml.sax.Attributes;
import org.xml.sax.InputSource;
import org.xml.sax.Locator;
import org.xml.sax.SAXException;
import org.xml.sax.SAXParseException;
import org.xml.sax.helpers.DefaultHandler;

/**
 * An element of an XML document. Its name has no prefix, and its text leaves out its children's.
 */
record XmlElement(
    String name,
    Map<String, String> attributes,
    StringBuilder text,
    List<XmlElement> children,
    int line) {
  /** What the parser must not see: a declaration that comes late, and a reference to a DTD. */
  private static final Pattern SKIPPED =
      Pattern.compile("\\A\\s++<\\?xml\\s[^<>]*+>|<!DOCTYPE\\s[^<>\\[]*+>");

  /**
   * Parses a document. Having no DTD, it can neither declare an entity nor refer to another file.
   */
  static XmlElement parse(String text, SourceGraph graph) {
    String plain =
        SKIPPED.matcher(text).replaceAll(skipped -> skipped.group().replaceAll("[^\r\n]", ""));
    ElementCollector collector = new ElementCollector(graph);
    try {
      SAXParserFactory factory = SAXParserFactory.newDefaultInstance();
      factory.setFeature(XMLConstants.FEATURE_SECURE_PROCESSING, true);
      factory.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
      SAXParser parser = factory.newSAXParser();
      parser.setProperty("http://apache.org/xml/properties/locale", Locale.ROOT);
      parser.parse(new InputSource(new StringReader(plain)), collector);
    } catch (SAXParseException e) {
      String cause = String.valueOf(e.getMessage());
      throw graph
          .at(Math.max(1, e.getLineNumber()))
          .error(
              cause.startsWith("DOCTYPE is disallowed")
                  ? "a DOCTYPE that declares entities or other markup is not read; remove it"
                  : "not valid XML: " + cause);
    } catch (SAXException e) {
      throw graph.at(collector.line()).error("not valid XML: " + e.getMessage());
    } catch (ParserConfigurationException | IOException e) {
      throw new IllegalStateException(e);
    }
    return Objects.requireNonNull(collector.root);
  }

  /** Returns an attribute's value, or nothing if the element lacks it. */
  String attribute(String key) {
    return attributes.getOrDefault(key, "");
  }

  List<XmlElement> children(String named) {
    return children.stream().filter(child -> child.name.equals(named)).toList();
  }

  /** Returns this element and all within it, in the document's order. */
  Stream<XmlElement> tree() {
    return Stream.concat(Stream.of(this), children.stream().flatMap(XmlElement::tree));
  }

  private static final class ElementCollector extends DefaultHandler {
    private final SourceGraph graph;
    private final Deque<XmlElement> open = new ArrayDeque<>();
    private @Nullable Locator locator;
    private @Nullable XmlElement root;
    private int elements;

    ElementCollector(SourceGraph graph) {
      this.graph = graph;
    }

    int line() {
      return locator == null ? 1 : Math.max(1, locator.getLineNumber());
    }

    @Override
    public void setDocumentLocator(Locator locator) {
      this.locator = locator;
    }

    @Override
    public void startElement(String uri, String local, String name, Attributes given) {
      graph.checkNesting(open.size() + 1, line());
      graph.checkValues(++elements, line());
      Map<String, String> attributes = new HashMap<>();
      for (int at = 0; at < given.getLength(); at++) {
        attributes.put(given.getQName(at), given.getValue(at));
      }
      XmlElement element =
          new XmlElement(
              name.substring(name.indexOf(':') + 1),
              attributes,
              new StringBuilder(),
              new ArrayList<>(),
              line());
      if (open.isEmpty()) {
        root = element;
      } else {
        open.element().children().add(element);
      }
      open.push(element);
    }

    @Override
    public void endElement(String uri, String local, String name) {
      open.pop();
    }

    @Override
    public void characters(char[] text, int start, int length) {
      open.element().text().append(text, start, length);
    }
  }
}
