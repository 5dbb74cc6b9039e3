package retile.cli.operate;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import retile.cluster.client.ClusterStatus;
import retile.cluster.release.ProductRelease;
import retile.file.Text;

/**
 * The part of a status that says which release each process runs.
 *
 * @param processes the names of those that answered, by their release
 * @param own the release of this command
 */
record ReleaseReport(Map<String, List<String>> processes, String own) {
  static ReleaseReport of(ClusterStatus survey) {
    Map<String, List<String>> processes = new TreeMap<>();
    survey
        .reports()
        .forEach(
            (name, report) ->
                processes.computeIfAbsent(report.release(), unused -> new ArrayList<>()).add(name));
    return new ReleaseReport(processes, ProductRelease.name());
  }

  String text() {
    List<String> lines = new ArrayList<>();
    if (differ()) {
      lines.add("The releases differ:");
      processes.forEach(
          (release, names) -> lines.add("  " + release + " on " + String.join(", ", names)));
    } else {
      processes
          .keySet()
          .forEach(release -> lines.add("Release " + release + " on every process that answers."));
    }
    if (!processes.isEmpty() && !processes.containsKey(own)) {
      lines.add("This command is of release " + own + ".");
    }
    return lines.isEmpty()
        ? ""
        : lines.stream().map(Text::printable).collect(Collectors.joining("\n", "\n", "\n"));
  }

  Map<String, Object> fields() {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("releases", processes);
    fields.put("releasesDiffer", differ());
    return fields;
  }

  private boolean differ() {
    return processes.size() > 1;
  }
}
