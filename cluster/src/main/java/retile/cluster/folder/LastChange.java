package retile.cluster.folder;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import retile.api.model.Configuration;
import retile.file.ConfigurationText;
import retile.file.Fields;
import retile.file.FlowYaml;
import retile.file.Value;

/**
 * The part of {@code cluster.yaml} that exists once the platform or a setting has been changed.
 *
 * @param generation the id of the generation that made the change. In a later one, it only says
 *     which of the listed processes were removed.
 * @param configuration the newest that the folder has heard of
 */
public record LastChange(String generation, Configuration configuration) {
  static LastChange read(Value value, String fileName) {
    Fields change =
        new Fields(value, "last-change", List.of("generation", "revision", "roster", "system"));
    long revision = change.whole("revision");
    if (revision < 1) {
      throw change.required("revision").mustBe("revision", "at least 1");
    }
    List<Configuration.RosterEntry> roster =
        change.items("roster").stream().map(LastChange::entryIn).toList();
    String system = change.required("system").text("system", "the text of a system file");
    return new LastChange(
        change.word("generation", "text"),
        ConfigurationText.parse(fileName + ", last-change", system, revision, roster));
  }

  private static Configuration.RosterEntry entryIn(Value value) {
    Fields entry =
        new Fields(value, "a process", List.of("name", "device", "host", "port", "revision"));
    return new Configuration.RosterEntry(
        entry.required("name").name("name"),
        entry.flag("device", false),
        entry
            .get("host")
            .map(
                host ->
                    new Configuration.GivenAddress(
                        ClusterFile.hostIn(host),
                        ClusterFile.portIn(entry),
                        entry.whole("revision"))));
  }

  /** Returns the lines under the key. */
  String toYaml() {
    StringBuilder text = new StringBuilder("generation: \"" + generation + "\"\n");
    text.append("revision: ").append(configuration.revision()).append("\nroster:\n");
    for (Configuration.RosterEntry entry : configuration.roster()) {
      Map<String, Object> keys = new LinkedHashMap<>(Map.of("name", entry.name()));
      if (entry.device()) {
        keys.put("device", true);
      }
      entry
          .address()
          .ifPresent(
              address -> {
                keys.put("host", address.host());
                keys.put("port", address.port());
                keys.put("revision", address.revision());
              });
      text.append("  - ").append(FlowYaml.of(keys)).append('\n');
    }
    return text.append("system: |\n")
        .append(ConfigurationText.of(configuration).indent(2))
        .toString()
        .indent(2);
  }
}
