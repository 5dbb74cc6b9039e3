package retile.cluster.request;

import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import retile.api.model.Application;
import retile.api.model.SystemSpec;
import retile.api.net.Endpoint;
import retile.file.InputException;
import retile.file.ScenarioWriter;
import retile.file.SystemFile;

/**
 * The applications of one version, as a system file writes them. They travel as text because they
 * may name what the platform no longer has.
 *
 * @param entries by the name of each application, highest priority first
 */
public record VersionText(Map<String, String> entries) {
  /** The kind of the request, which is a version's number. */
  public static final String KIND = "version";

  /** Copies the map. */
  public VersionText {
    entries = Collections.unmodifiableMap(new LinkedHashMap<>(entries));
  }

  /** Spells a list. */
  public static VersionText of(List<Application> applications) {
    Map<String, String> entries = new LinkedHashMap<>();
    applications.forEach(each -> entries.put(each.name(), ScenarioWriter.toYaml(each)));
    return new VersionText(entries);
  }

  /** Answers a request from the lists that a tile has. */
  public static byte[] answer(byte[] request, IntFunction<Optional<List<Application>>> lists)
      throws IOException {
    RequestWriter out = new RequestWriter();
    return out.optional(
            lists.apply(RequestReader.read(request, in -> (int) in.number())),
            list ->
                out.list(
                    of(list).entries().entrySet(),
                    entry -> out.text(entry.getKey()).text(entry.getValue())))
        .toArray();
  }

  /**
   * Asks one tile after the other for a version, and returns nothing if none that answers has it.
   */
  public static Optional<VersionText> fetch(
      Endpoint endpoint, List<String> tiles, int number, Duration limit)
      throws InterruptedException {
    for (String tile : tiles) {
      try {
        Optional<VersionText> found =
            decode(endpoint.ask(tile, KIND, new RequestWriter().number(number).toArray(), limit));
        if (found.isPresent()) {
          return found;
        }
      } catch (IOException silent) {
        // Every tile keeps a copy.
      }
    }
    return Optional.empty();
  }

  /** Returns a file that {@code apply} takes. */
  public String toYaml() {
    return entries.values().stream()
        .map(entry -> "\n  - " + entry)
        .collect(
            Collectors.joining("", entries.isEmpty() ? "applications: []" : "applications:", "\n"));
  }

  /**
   * Returns the applications, checked against a system as it is now.
   *
   * @throws InputException if they do not fit it. The message begins with {@code name}.
   */
  public List<Application> read(String name, SystemSpec system) {
    String platform = ScenarioWriter.toYaml(system.problem().platform(), List.of());
    List<Application> applications =
        SystemFile.parse(name, toYaml() + platform.replace("\napplications: []\n", "\n"))
            .system()
            .problem()
            .applications();
    system
        .misfit(applications)
        .ifPresent(
            why -> {
              throw new InputException(name + ": " + why);
            });
    return applications;
  }

  static Optional<VersionText> decode(byte[] reply) throws IOException {
    return RequestReader.read(
        reply,
        in ->
            in.optional(
                () -> {
                  Map<String, String> entries = new LinkedHashMap<>();
                  in.list(() -> Map.entry(in.text(), in.text()))
                      .forEach(entry -> entries.put(entry.getKey(), entry.getValue()));
                  return new VersionText(entries);
                }));
  }
}
