package retile.file;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Parse;
import org.snakeyaml.engine.v2.common.Anchor;
import org.snakeyaml.engine.v2.common.ScalarStyle;
import org.snakeyaml.engine.v2.events.AliasEvent;
import org.snakeyaml.engine.v2.events.CollectionEndEvent;
import org.snakeyaml.engine.v2.events.CollectionStartEvent;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.events.MappingStartEvent;
import org.snakeyaml.engine.v2.events.ScalarEvent;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.ReaderException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;

/** Parses YAML from the library's events, below the layer that would turn names into numbers. */
final class YamlTree {
  private static final Set<String> NULLS = Set.of("", "~", "null", "Null", "NULL");
  private static final Set<String> TAGS =
      Set.of("str", "int", "float", "bool", "null", "seq", "map");
  private static final String STANDARD_TAG = "tag:yaml.org,2002:";

  private static final Pattern BLANKS = Pattern.compile("[ \\t]+");

  /** A no-break space where YAML needs a space, as in text that is copied from a web page. */
  private static final Pattern NO_BREAK = Pattern.compile("[ -]*+\u00a0|[^#]*?:\u00a0");

  private final String file;
  private final TreeBuilder tree = new TreeBuilder();
  private final Map<Anchor, TreeBuilder.SizedValue> anchors = new HashMap<>();
  private final Deque<Optional<Anchor>> openAnchors = new ArrayDeque<>();
  private SourcePosition place;
  private int aliases;

  private YamlTree(String file) {
    this.file = file;
    place = new SourcePosition(file, 1);
  }

  static Value parse(String file, String text) {
    return new YamlTree(file).read(text, true);
  }

  private static Iterable<Event> events(String text) {
    // With the default buffer, the scanner copies a long token once for each kilobyte of it.
    LoadSettings settings =
        LoadSettings.builder()
            .setCodePointLimit(Integer.MAX_VALUE)
            .setBufferSize(text.length() + 2)
            .build();
    return new Parse(settings).parseString(text);
  }

  private Value read(String text, boolean asWritten) {
    try {
      for (Event event : events(text)) {
        event.getStartMark().ifPresent(mark -> place = placeOf(mark));
        take(event);
      }
    } catch (MarkedYamlEngineException e) {
      String spaced =
          asWritten && String.valueOf(e.getProblem()).contains("(TAB)")
              ? spaceSeparators(text)
              : text;
      if (spaced.equals(text)) {
        throw explain(e, text);
      }
      return new YamlTree(file).read(withTabsInValues(text, spaced), false);
    } catch (ReaderException e) {
      int line = TextDecoder.lineAt(text, Math.max(0, text.indexOf(e.getCodePoint())));
      throw new SourcePosition(file, line)
          .error(
              String.format(
                  Locale.ROOT, "character U+%04X is not allowed in YAML", e.getCodePoint()));
    } catch (YamlEngineException | IllegalArgumentException e) {
      throw place.error("not valid YAML: " + NameHints.oneLine(String.valueOf(e.getMessage())));
    }
    return tree.root(new SourcePosition(file, 1));
  }

  /**
   * YAML allows tabs after a key or a dash, before a comment and at a line's end; the library does
   * not.
   */
  private static String spaceSeparators(String text) {
    return BLANKS
        .matcher(text)
        .replaceAll(
            run -> {
              boolean afterMark =
                  run.start() > 0 && ":-".indexOf(text.charAt(run.start() - 1)) >= 0;
              boolean last =
                  run.end() == text.length() || "#\r\n".indexOf(text.charAt(run.end())) >= 0;
              return afterMark || last ? run.group().replace('\t', ' ') : run.group();
            });
  }

  /** Puts back the tabs that were a part of a value, such as those of a script. */
  private static String withTabsInValues(String text, String spaced) {
    int[] written = text.codePoints().toArray();
    int[] result = spaced.codePoints().toArray();
    try {
      for (Event event : events(spaced)) {
        // The event of a value with an anchor or a tag starts at those, which a tab may follow.
        if (event instanceof ScalarEvent scalar
            && scalar.getAnchor().isEmpty()
            && scalar.getTag().isEmpty()) {
          int from = scalar.getStartMark().orElseThrow().getIndex();
          int to = scalar.getEndMark().orElseThrow().getIndex();
          boolean block =
              scalar.getScalarStyle() == ScalarStyle.LITERAL
                  || scalar.getScalarStyle() == ScalarStyle.FOLDED;
          while (block && from < to && written[from] != '\n' && written[from] != '\r') {
            from++;
          }
          System.arraycopy(written, from, result, from, to - from);
        }
      }
    } catch (YamlEngineException | IllegalArgumentException anotherMistake) {
      return spaced;
    }
    return new String(result, 0, result.length);
  }

  private void take(Event event) {
    if (event instanceof ScalarEvent scalar) {
      checkTag(scalar.getTag());
      boolean bare = scalar.isPlain() && !scalar.getTag().equals(Optional.of(STANDARD_TAG + "str"));
      String text = scalar.getValue();
      Value value = new Value.Scalar(place, text, bare && NULLS.contains(text));
      tree.add(value, 1);
      scalar.getAnchor().ifPresent(name -> anchor(name, new TreeBuilder.SizedValue(value, 1)));
    } else if (event instanceof CollectionStartEvent start) {
      checkTag(start.getTag());
      openAnchors.push(start.getAnchor());
      if (start instanceof MappingStartEvent) {
        tree.openMapping(place);
      } else {
        tree.openSequence(place);
      }
    } else if (event instanceof CollectionEndEvent) {
      TreeBuilder.SizedValue closed = tree.close();
      if (closed.value() instanceof Value.Mapping mapping) {
        merge(mapping.entries());
      }
      openAnchors.pop().ifPresent(name -> anchor(name, closed));
    } else if (event instanceof AliasEvent alias) {
      TreeBuilder.SizedValue target = anchors.get(alias.getAlias());
      if (target == null) {
        refuseInEnv('*');
        String name = NameHints.quote("*" + alias.getAlias().getValue());
        throw place.error("alias " + name + " has no finished anchor before it");
      }
      if (++aliases > InputLimits.ALIASES) {
        throw place.error("more than the limit of " + InputLimits.ALIASES + " aliases");
      }
      tree.add(target.value(), target.size());
    }
  }

  private void anchor(Anchor name, TreeBuilder.SizedValue value) {
    anchors.put(name, value);
    if (anchors.size() > InputLimits.ALIASES) {
      throw place.error("more than the limit of " + InputLimits.ALIASES + " anchors");
    }
  }

  /** Applies a {@code <<} key: the mapping's own keys win, then the earlier source. */
  private static void merge(Map<String, Value.Entry> entries) {
    Value.Entry merged = entries.get("<<");
    if (merged == null) {
      return;
    }
    List<Value> sources =
        merged.value() instanceof Value.Sequence list ? list.items() : List.of(merged.value());
    if (!sources.isEmpty() && sources.stream().allMatch(Value.Mapping.class::isInstance)) {
      entries.remove("<<");
      for (Value source : sources) {
        source
            .entries("<<")
            .forEach(entry -> entries.putIfAbsent(Value.composed(entry.key().text()), entry));
      }
    }
  }

  private void checkTag(Optional<String> tag) {
    if (tag.isPresent() && !TAGS.contains(tag.get().replace(STANDARD_TAG, ""))) {
      refuseInEnv('!');
      throw place.error(
          "tag "
              + NameHints.quote(tag.get())
              + " is not supported; quote a name that starts with !");
    }
  }

  private void refuseInEnv(char mark) {
    if (tree.isInEnv()) {
      throw place.error("a value in env starts with " + mark + "; put it in quotes");
    }
  }

  private InputException explain(MarkedYamlEngineException e, String text) {
    SourcePosition at = e.getProblemMark().map(this::placeOf).orElse(place);
    String line = text.lines().skip(at.line() - 1L).findFirst().orElse("");
    if (line.substring(0, line.length() - line.stripLeading().length()).contains("\t")) {
      return at.error("a tab is used for indentation; YAML needs spaces");
    }
    // It joins its line to the next ones, so the parser fails only at a later line.
    long before =
        text.lines()
            .limit(at.line())
            .takeWhile(earlier -> !NO_BREAK.matcher(earlier).lookingAt())
            .count();
    if (before < text.lines().limit(at.line()).count()) {
      return new SourcePosition(file, (int) before + 1)
          .error("not valid YAML: the line has a no-break space; use plain spaces");
    }
    String context =
        e.getContextMark()
            .filter(mark -> e.getContext() != null)
            .map(mark -> " (" + e.getContext() + " from line " + (mark.getLine() + 1) + ")")
            .orElse("");
    String problem =
        tree.isInEnv()
            ? "env is malformed; put a value with special characters in single quotes"
            : NameHints.oneLine(e.getProblem());
    return at.error("not valid YAML: " + problem + context);
  }

  private SourcePosition placeOf(Mark mark) {
    int line = mark.getLine() + 1;
    return line == place.line() ? place : new SourcePosition(file, line);
  }
}
