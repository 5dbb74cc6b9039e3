package retile.cli.operate;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import retile.api.model.Configuration;
import retile.api.net.Network;
import retile.cluster.folder.ClusterFolder;
import retile.file.Text;

/** The part of a status that says how the machines have changed since the generation began. */
record RevisionReport(ClusterFolder cluster) {
  /** Returns a whole line after an empty one; nothing if there has been no change. */
  String text() {
    long revision = cluster.configuration().revision();
    return revision == 0
        ? ""
        : "\nThe system is at revision "
            + revision
            + "."
            + (added().isEmpty() ? "" : " Added: " + Text.list(added()) + ".")
            + (removed().isEmpty() ? "" : " Removed: " + Text.list(removed()) + ".")
            + "\n";
  }

  Map<String, Object> fields() {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("revision", cluster.configuration().revision());
    fields.put("added", added());
    fields.put("removed", removed());
    return fields;
  }

  private List<String> added() {
    Configuration first = Configuration.of(cluster.system());
    return cluster.nodes().stream().filter(name -> !first.has(name)).toList();
  }

  private List<String> removed() {
    return cluster.network().nodes().stream()
        .map(Network.Peer::name)
        .filter(name -> !cluster.configuration().has(name))
        .toList();
  }
}
