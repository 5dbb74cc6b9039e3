package retile.file;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import retile.api.model.Grid;

/** A mapping with fixed keys, and its values in their types. An empty key counts as not given. */
public final class Fields {
  private static final Pattern GRID = Pattern.compile("(\\d{1,18})\\h*[xX\u00d7*]\\h*(\\d{1,18})");
  private static final Pattern NUMBER =
      Pattern.compile("[+-]?(\\d{1,20}(\\.\\d{0,30})?|\\.\\d{1,30})([eE][+-]?\\d{1,3})?");

  private final Value source;
  private final String what;
  private final Map<String, Value.Entry> entries = new LinkedHashMap<>();

  /** Refuses any key outside {@code keys}; {@code what} names the mapping in messages. */
  public Fields(Value source, String what, List<String> keys) {
    this.source = source;
    this.what = what;
    for (Value.Entry entry : source.entries(what)) {
      String key = entry.key().text();
      if (!keys.contains(key)) {
        String hint = NameHints.spacingHint(key).orElseGet(() -> NameHints.hint(key, keys));
        // NAME=value is a stray entry of env, whose value may be a password.
        String cause =
            "unknown key "
                + NameHints.quote(key.replaceFirst("(?s)=.+", "=..."))
                + " in "
                + what
                + hint;
        throw new InputException.UnknownKey(entry.key().place().say(cause));
      }
      entries.put(key, entry);
    }
  }

  /** Returns the keys that have a value, in the order written. */
  public List<String> given() {
    return entries.keySet().stream().filter(this::has).toList();
  }

  public boolean has(String key) {
    return get(key).isPresent();
  }

  public Optional<Value> get(String key) {
    Value.Entry entry = entries.get(key);
    return entry == null || entry.value().isAbsent()
        ? Optional.empty()
        : Optional.of(entry.value());
  }

  /** Returns a value, or an empty one that reads as an empty list or mapping. */
  public Value orEmpty(String key) {
    return get(key).orElseGet(() -> new Value.Scalar(source.place(), "", true));
  }

  /** Returns a value that must be there. The word "null" counts, since it can be a name. */
  public Value required(String key) {
    Value.Entry entry = entries.get(key);
    if (entry == null || (entry.value() instanceof Value.Scalar text && text.text().isEmpty())) {
      throw placeOf(key).error(what + " needs \"" + key + "\"");
    }
    return entry.value();
  }

  /** Returns the place of a key, or of the mapping if it lacks that key. */
  public SourcePosition placeOf(String key) {
    Value.Entry entry = entries.get(key);
    return entry == null ? source.place() : entry.key().place();
  }

  public List<Value> items(String key) {
    return orEmpty(key).items(key);
  }

  public Collection<Value.Entry> entries(String key) {
    return orEmpty(key).entries(key);
  }

  public boolean flag(String key, boolean otherwise) {
    if (!has(key)) {
      return otherwise;
    }
    return flagOf(word(key, "true or false"))
        .orElseThrow(() -> required(key).mustBe(key, "true or false"));
  }

  static Optional<Boolean> flagOf(String word) {
    return switch (word) {
      case "true", "yes", "y", "on" -> Optional.of(true);
      case "false", "no", "n", "off" -> Optional.of(false);
      default -> Optional.empty();
    };
  }

  public int count(String key, int otherwise, int most) {
    if (!has(key)) {
      return otherwise;
    }
    long count = whole(key);
    if (count < 1 || count > most) {
      throw required(key).mustBe(key, count < 1 ? "at least 1" : "within the limit of " + most);
    }
    return (int) count;
  }

  public long whole(String key) {
    BigDecimal number = decimal(key, "a whole number");
    try {
      return number.longValueExact();
    } catch (ArithmeticException e) {
      throw required(key).mustBe(key, "a whole number within the limit of 64 bits");
    }
  }

  public double number(String key, double otherwise) {
    return has(key) ? decimal(key, "a number, such as 0.5").doubleValue() : otherwise;
  }

  /** Reads a share, written as 0.05 or 5%. */
  public double share(String key, double otherwise) {
    if (!has(key)) {
      return otherwise;
    }
    String expected = "a share from 0 to 1, such as 0.05 or 5%";
    String text = word(key, expected);
    String digits = text.replaceFirst("\\h?%$", "");
    if (NUMBER.matcher(digits).matches()) {
      double share = new BigDecimal(digits).movePointLeft(text.endsWith("%") ? 2 : 0).doubleValue();
      if (share >= 0 && share <= 1) {
        return share;
      }
    }
    throw required(key).mustBe(key, expected);
  }

  public Duration duration(String key, Duration otherwise) {
    return has(key) ? duration(key) : otherwise;
  }

  public Duration duration(String key) {
    Value value = required(key);
    try {
      return Durations.parse(value.text(key, Durations.EXPECTED));
    } catch (IllegalArgumentException e) {
      throw value.error(key + " " + e.getMessage());
    }
  }

  public Grid grid(String key, String cells, int most) {
    String expected = "rows x columns, such as 4x4";
    Matcher form = GRID.matcher(word(key, expected));
    if (!form.matches()) {
      throw required(key).mustBe(key, expected);
    }
    long rows = Long.parseLong(form.group(1));
    long columns = Long.parseLong(form.group(2));
    if (rows < 1 || columns < 1) {
      throw required(key).mustBe(key, "at least 1x1");
    }
    if (rows > most || columns > most || rows * columns > most) {
      throw required(key).mustBe(key, "within the limit of " + most + " " + cells);
    }
    return new Grid((int) rows, (int) columns);
  }

  public <E extends Enum<E>> E choice(String key, E otherwise) {
    return has(key) ? choice(key, otherwise.getDeclaringClass()) : otherwise;
  }

  public <E extends Enum<E>> E choice(String key, Class<E> type) {
    String word = word(key, "a word").replace('_', '-').replace(' ', '-');
    List<String> labels = Arrays.stream(type.getEnumConstants()).map(Fields::label).toList();
    if (!labels.contains(word)) {
      throw required(key)
          .error(key + " cannot be " + NameHints.quote(word) + NameHints.hint(word, labels));
    }
    return type.getEnumConstants()[labels.indexOf(word)];
  }

  /** Returns a constant as files spell it. */
  public static String label(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** Returns a value that is no name, so that its case and the space around it do not matter. */
  public String word(String key, String expected) {
    return wordOf(required(key), key, expected);
  }

  static String wordOf(Value value, String what, String expected) {
    return value.text(what, expected).replace('\u00a0', ' ').strip().toLowerCase(Locale.ROOT);
  }

  private BigDecimal decimal(String key, String expected) {
    return decimalOf(required(key), key, expected);
  }

  static BigDecimal decimalOf(Value value, String what, String expected) {
    String text = wordOf(value, what, expected);
    if (!NUMBER.matcher(text).matches()) {
      throw value.mustBe(what, expected);
    }
    return new BigDecimal(text);
  }
}
