package retile.console.web;

import java.util.Collection;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Writes JSON in ASCII. The console reads none, so no framework needs a JSON bundle for it. */
final class JsonWriter {
  /** The version of every answer's layout. Fields are added without a new one. */
  static final int VERSION = 1;

  /** An object, in the order that its fields are given. */
  static final class JsonObject {
    private final Map<String, Object> values = new LinkedHashMap<>();

    /** Adds text, a number, a truth value, a constant, an optional, a collection or a map. */
    JsonObject with(String name, Object value) {
      values.put(name, value);
      return this;
    }

    JsonObject withAll(JsonObject more) {
      values.putAll(more.values);
      return this;
    }

    @Override
    public String toString() {
      StringBuilder out = new StringBuilder();
      write(out, values);
      return out.toString();
    }
  }

  private JsonWriter() {}

  /** Starts a response's top-level object, with the version. */
  static JsonObject versioned() {
    return new JsonObject().with("version", VERSION);
  }

  /** Returns a constant's name in output. */
  static String word(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  private static void write(StringBuilder out, @Nullable Object value) {
    if (value instanceof JsonObject fields) {
      write(out, fields.values);
    } else if (value instanceof Map<?, ?> map) {
      writeAll(
          out,
          "{}",
          map.entrySet(),
          field -> {
            quote(out, field.getKey().toString());
            write(out.append(':'), field.getValue());
          });
    } else if (value instanceof Collection<?> items) {
      writeAll(out, "[]", items, item -> write(out, item));
    } else if (value instanceof Optional<?> optional) {
      write(out, optional.orElse(null));
    } else if (value instanceof OptionalLong optional) {
      out.append(optional.isPresent() ? Long.toString(optional.getAsLong()) : "null");
    } else if (value instanceof Double number) {
      out.append(Double.isFinite(number) ? Double.toString(rounded(number)) : "null");
    } else if (value instanceof Enum<?> constant) {
      quote(out, word(constant));
    } else if (value == null || value instanceof Number || value instanceof Boolean) {
      out.append(value);
    } else {
      quote(out, value.toString());
    }
  }

  private static double rounded(double number) {
    return Math.abs(number) < 1e9 ? Math.rint(number * 1e4) / 1e4 : number;
  }

  private static <T> void writeAll(
      StringBuilder out, String brackets, Collection<T> items, Consumer<T> writer) {
    out.append(brackets.charAt(0));
    String separator = "";
    for (T item : items) {
      out.append(separator);
      writer.accept(item);
      separator = ",";
    }
    out.append(brackets.charAt(1));
  }

  private static void quote(StringBuilder out, String text) {
    out.append('"');
    for (int at = 0; at < text.length(); at++) {
      char unit = text.charAt(at);
      if (unit == '"' || unit == '\\') {
        out.append('\\').append(unit);
      } else if (unit < ' ' || unit > '~') {
        out.append("\\u").append(HexFormat.of().toHexDigits(unit));
      } else {
        out.append(unit);
      }
    }
    out.append('"');
  }
}
