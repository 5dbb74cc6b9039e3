package retile.cli.offline;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.snakeyaml.engine.v2.api.Load;
import org.snakeyaml.engine.v2.api.LoadSettings;
import retile.api.model.Problem;
import retile.file.SystemFile;
import retile.render.text.JsonOutput;

/** A problem from the test resources, and its best plan if that is known. */
record Case(String id, String json, Map<String, Object> best) {
  static List<Case> of(String... sets) {
    List<Case> cases = new ArrayList<>();
    for (String set : sets) {
      try (InputStream in = Case.class.getResourceAsStream("/cases/" + set + ".jsonl")) {
        for (String line : new String(in.readAllBytes(), StandardCharsets.UTF_8).lines().toList()) {
          Map<String, Object> fields = object(line);
          cases.add(
              new Case(
                  fields.get("id").toString(),
                  JsonOutput.of(fields(fields.get("problem"))),
                  fields(fields.getOrDefault("best", Map.of()))));
        }
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    return cases;
  }

  /** Parses JSON with none of the code under test. */
  static Map<String, Object> object(String json) {
    return fields(new Load(LoadSettings.builder().build()).loadFromString(json));
  }

  @SuppressWarnings("unchecked")
  static Map<String, Object> fields(Object object) {
    return (Map<String, Object>) object;
  }

  static List<Map<String, Object>> objects(Object list) {
    return ((List<?>) list).stream().map(Case::fields).toList();
  }

  Problem problem() {
    return SystemFile.parse(id, json).system().problem();
  }

  List<?> dropped() {
    return (List<?>) best.get("dropped");
  }

  @Override
  public String toString() {
    return id;
  }
}
