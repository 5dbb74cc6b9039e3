package retile.file;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import retile.api.model.Application;
import retile.api.model.FanSettings;
import retile.api.model.SystemSpec;

/** Reads the applications of a changed system file, or of a file that has only that key. */
public final class ApplicationsFile {
  private ApplicationsFile() {}

  /**
   * Returns the applications, checked against a running system.
   *
   * @throws InputException if the file is bad, or changes what only a new cluster can
   */
  public static List<Application> read(Path path, SystemSpec running, Consumer<String> warnings) {
    Value document = Documents.read(path);
    String text = ScenarioWriter.toYaml(running.problem().platform(), List.of());
    Map<String, Value.Entry> entries = new LinkedHashMap<>();
    Documents.parse("the cluster's system", text.getBytes(StandardCharsets.UTF_8))
        .entries("a system file")
        .stream()
        .filter(entry -> entry.key().text().equals("platform"))
        .forEach(entry -> entries.put("platform", entry));
    document.entries("a system file").forEach(entry -> entries.put(entry.key().text(), entry));
    SystemSpec given =
        SystemFile.scenario(new Value.Mapping(document.place(), entries), warnings).system();
    Fields file = new Fields(document, "a system file", SystemFile.KEYS);
    Map<String, Function<SystemSpec, Object>> fixed = new LinkedHashMap<>();
    fixed.put("platform", system -> ScenarioWriter.toYaml(system.problem().platform(), List.of()));
    fixed.put("timing", SystemSpec::timing);
    fixed.put("fan", SystemSpec::fan);
    fixed.put("stand-ins", SystemSpec::standIns);
    fixed.put("min-members", SystemSpec::minMembers);
    fixed.forEach(
        (key, part) -> {
          if (file.has(key) && !part.apply(given).equals(part.apply(running))) {
            throw file.placeOf(key)
                .error(
                    key
                        + " differs from the cluster's; apply changes only the applications, and the rest needs a new cluster folder");
          }
        });
    List<Application> applications = given.problem().applications();
    running
        .fan()
        .map(FanSettings::controller)
        .filter(name -> applications.stream().noneMatch(each -> each.name().equals(name)))
        .ifPresent(
            name -> {
              throw file.placeOf("applications")
                  .error("the fan needs the application " + NameHints.quote(name));
            });
    if (file.has("cordoned")) {
      warnings.accept(
          file.placeOf("cordoned").say("warning: apply ignores cordoned; use retile drain"));
    }
    return applications;
  }
}
