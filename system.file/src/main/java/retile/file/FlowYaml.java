package retile.file;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import retile.api.model.Link;
import retile.api.model.Resources;

/**
 * Writes a value on one line of YAML. Names are quoted wherever another reader might retype them.
 */
public final class FlowYaml {
  private static final Pattern BARE =
      Pattern.compile("(?i)(?!(null|true|false|yes|no|on|off|y|n)$)([a-z][\\w.-]*|[1-9]\\d{0,8})");

  private FlowYaml() {}

  public static String of(Object value) {
    if (value instanceof String text) {
      return BARE.matcher(text).matches() ? text : quoted(text);
    }
    if (value instanceof Link link) {
      return of(List.of(link.a(), link.b()));
    }
    if (value instanceof Resources resources) {
      Map<String, BigDecimal> amounts = new LinkedHashMap<>();
      resources
          .names()
          .forEach(name -> amounts.put(name, Resources.amount(resources.thousandths(name))));
      return of(amounts);
    }
    if (value instanceof Duration duration) {
      return Durations.format(duration);
    }
    if (value instanceof Enum<?> constant) {
      return Fields.label(constant);
    }
    if (value instanceof Collection<?> items) {
      return items.stream().map(FlowYaml::of).collect(Collectors.joining(", ", "[", "]"));
    }
    if (value instanceof Map<?, ?> entries) {
      StringJoiner joined = new StringJoiner(", ", "{", "}");
      entries.forEach((key, item) -> joined.add(of(key) + ": " + of(item)));
      return joined.toString();
    }
    return value.toString();
  }

  private static String quoted(String text) {
    return '"' + Text.printable(text.replace("\\", "\\\\").replace("\"", "\\\"")) + '"';
  }
}
