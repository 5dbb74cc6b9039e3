package retile.bench.soak;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** The system that the operator wants. Each change edits it, and applies its file. */
final class SoakSystem {
  /** The machine that is spared for most of the run, so that one process lives long. */
  static final String FIRST = "m1";

  static final int MACHINES = 5;
  static final List<String> PROGRAMS = List.of("ledger", "pilot", "db", "web");

  /** The ways in which an update of {@code web} is bad. */
  enum Defect {
    NONE,
    EXITS,
    UNHEALTHY,
    MISSPELT
  }

  final List<String> tiles = new ArrayList<>();
  final Map<String, Integer> versions = new HashMap<>();

  /** The tiles that have no capacity at all. */
  final Set<String> full = new TreeSet<>();

  int cpu = 8;
  int timeoutMillis;
  int dbReplicas = 1;
  Defect defect = Defect.NONE;

  private final Path trace;
  private final boolean planted;

  /** With planted faults, {@code ledger} is not fenced and {@code db} ignores its snapshot. */
  SoakSystem(Path trace, int timeoutMillis, boolean planted) {
    this.trace = trace;
    this.timeoutMillis = timeoutMillis;
    this.planted = planted;
  }

  int versionOf(String program) {
    return versions.getOrDefault(program, 0);
  }

  int replicasOf(String program) {
    return program.equals("db") ? dbReplicas : program.equals("ledger") ? 1 : 2;
  }

  String toYaml() {
    return String.format(
        Locale.ROOT,
        """
      platform:
        tiles: [%s]
        links: all
        capacity: {cpu: %d}
        tile-capacity: {%s}
      timing: {heartbeat: %dms, timeout: %dms, solve-limit: 5s, start-up: 30s}
      applications:
        - {name: allocator, replicas: 3, allocator: true, needs: {cpu: 1}}
        - {%s, fenced: %b, persist: 1s, health: {socket: true}}
        - {%s, replicas: 2, standby: true, fenced: true, health: {socket: true}}
        - {%s, replicas: %d, persist: 1s, health: {socket: true}}
        - {%s, replicas: 2, health: {http: "http://127.0.0.1:8080/", start-up: 15s}}
        - {name: led, component: led, needs: {cpu: 1}}
      """,
        String.join(", ", tiles),
        cpu,
        full.stream().map(tile -> tile + ": {cpu: 0}").collect(Collectors.joining(", ")),
        timeoutMillis / 4,
        timeoutMillis,
        program("ledger", Defect.NONE, ""),
        !planted,
        program("pilot", Defect.NONE, ""),
        program("db", Defect.NONE, planted ? ", FORGETFUL: always" : ""),
        dbReplicas,
        program("web", defect, ""));
  }

  private String program(String name, Defect bad, String variables) {
    String broken =
        switch (bad) {
          case EXITS -> ", BROKEN: exit";
          case UNHEALTHY -> ", BROKEN: health";
          case NONE, MISSPELT -> "";
        };
    return String.format(
        Locale.ROOT,
        "name: %s, command: [./programs/%s.py, %s], needs: {cpu: 1},\n     env: {TRACE: \"%s\", VERSION: \"%d\"%s}",
        name,
        bad == Defect.MISSPELT ? "witless" : "witness",
        name,
        trace,
        versionOf(name),
        broken + variables);
  }
}
