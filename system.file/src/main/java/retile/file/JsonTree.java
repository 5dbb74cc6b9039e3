package retile.file;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import java.io.IOException;
import java.io.UncheckedIOException;

/** Parses JSON, which the YAML parser reads more slowly and refuses if tabs indent it. */
final class JsonTree {
  private static final JsonFactory FACTORY =
      JsonFactory.builder()
          .enable(JsonReadFeature.ALLOW_JAVA_COMMENTS)
          .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
          .build();

  /** The text is not JSON, though it may still be YAML. */
  static final class Malformed extends InputException {
    private static final long serialVersionUID = 1;

    Malformed(String message) {
      super(message);
    }
  }

  private JsonTree() {}

  static Value parse(SourcePosition start, String text) {
    TreeBuilder tree = new TreeBuilder();
    SourcePosition place = start;
    try (JsonParser parser = FACTORY.createParser(text)) {
      for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
        int line = start.line() + parser.currentTokenLocation().getLineNr() - 1;
        place = line == place.line() ? place : new SourcePosition(start.file(), line);
        switch (token) {
          case START_OBJECT -> tree.openMapping(place);
          case START_ARRAY -> tree.openSequence(place);
          case END_OBJECT, END_ARRAY -> tree.close();
          case VALUE_NULL -> tree.add(new Value.Scalar(place, "", true), 1);
          default -> tree.add(new Value.Scalar(place, parser.getText(), false), 1);
        }
      }
    } catch (JsonProcessingException e) {
      JsonLocation at = e.getLocation();
      place =
          at == null ? place : new SourcePosition(start.file(), start.line() + at.getLineNr() - 1);
      String problem =
          tree.isInEnv() ? "env is malformed" : withoutInternals(e.getOriginalMessage());
      throw new Malformed(place.say("not valid JSON: " + problem));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return tree.root(start);
  }

  /** Cuts off the library's advice on its own settings, which a user cannot follow. */
  private static String withoutInternals(String message) {
    return NameHints.oneLine(
        message.replaceFirst(
            "(?s)( \\(start marker| \\(for \\w+ starting| \\(not recognized|: enable `|, from `).*",
            ""));
  }
}
