package retile.bench.soak;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.snakeyaml.engine.v2.api.Load;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;

/** A JSON value of an event or a status. A field that is missing reads as empty. */
record SoakJson(@Nullable Object value) {
  /** Text that is not JSON gives an empty value. */
  static SoakJson parse(String text) {
    try {
      return new SoakJson(new Load(LoadSettings.builder().build()).loadFromString(text));
    } catch (YamlEngineException e) {
      return new SoakJson(null);
    }
  }

  SoakJson get(String field) {
    return new SoakJson(value instanceof Map<?, ?> fields ? fields.get(field) : null);
  }

  String text() {
    return Objects.toString(value, "");
  }

  long number() {
    return value instanceof Number number ? number.longValue() : 0;
  }

  List<SoakJson> items() {
    return value instanceof List<?> items ? items.stream().map(SoakJson::new).toList() : List.of();
  }

  List<String> texts() {
    return items().stream().map(SoakJson::text).toList();
  }

  List<String> keys() {
    return value instanceof Map<?, ?> fields
        ? fields.keySet().stream().map(String::valueOf).toList()
        : List.of();
  }
}
