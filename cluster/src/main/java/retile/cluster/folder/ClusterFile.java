package retile.cluster.folder;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import retile.api.net.Network;
import retile.file.Documents;
import retile.file.Fields;
import retile.file.FlowYaml;
import retile.file.InputException;
import retile.file.NameHints;
import retile.file.Value;

/**
 * A cluster's {@code cluster.yaml}.
 *
 * @param id drawn at random by {@code init}
 * @param systemDigest of the system file that the cluster was made for
 * @param nodes the address of each tile and of the fan
 */
public record ClusterFile(String id, String systemDigest, List<Network.Peer> nodes) {
  /** The highest port number. */
  public static final int LAST_PORT = 65_535;

  private static final int VERSION = 1;
  private static final Pattern HOST = Pattern.compile("[\\w.:%-]{1,253}");

  /** Copies the list. */
  public ClusterFile {
    nodes = List.copyOf(nodes);
  }

  /** Returns whether a text has the form of a host name or an IP address. */
  public static boolean isHost(String text) {
    return HOST.matcher(text).matches();
  }

  /** Reads the file, or throws {@link InputException}. */
  public static ClusterFile read(Path path) {
    Fields file = versioned(path, VERSION, List.of("version", "id", "system-digest", "nodes"));
    List<Network.Peer> nodes = new ArrayList<>();
    Map<String, String> taken = new HashMap<>();
    for (Value.Entry entry : file.required("nodes").entries("nodes")) {
      String name = Value.composed(entry.key().text());
      Fields node =
          new Fields(entry.value(), "node " + NameHints.quote(name), List.of("host", "port"));
      String host = node.required("host").text("host", "a name or an IP address").strip();
      if (!isHost(host)) {
        throw node.required("host").mustBe("host", "a name or an IP address");
      }
      long port = node.whole("port");
      if (port < 1 || port > LAST_PORT) {
        throw node.required("port").mustBe("port", "from 1 to " + LAST_PORT);
      }
      String other = taken.put(host + " " + port, name);
      if (other != null) {
        throw entry
            .key()
            .error(
                "node "
                    + NameHints.quote(name)
                    + " has the address of node "
                    + NameHints.quote(other));
      }
      nodes.add(new Network.Peer(name, host, (int) port));
    }
    return new ClusterFile(file.word("id", "text"), file.word("system-digest", "text"), nodes);
  }

  /** Checks the version before the keys, which a later format would fail for the wrong reason. */
  static Fields versioned(Path path, int version, List<String> keys) {
    Value document = Documents.read(path);
    for (Value.Entry entry : document.entries("this file")) {
      if (entry.key().text().equals("version")
          && !entry.value().text("version", "a number").equals(Integer.toString(version))) {
        throw entry.value().mustBe("version", version + ", the only format this release reads");
      }
    }
    Fields file = new Fields(document, "this file", keys);
    file.required("version");
    return file;
  }

  /** Returns the file's text. */
  public String toYaml() {
    StringBuilder text =
        new StringBuilder(
            "# Written by retile init. Hosts and UDP ports may be changed, in every copy alike.\n");
    text.append("version: ").append(VERSION);
    text.append("\nid: \"")
        .append(id)
        .append("\"\nsystem-digest: \"")
        .append(systemDigest)
        .append("\"\nnodes:\n");
    for (Network.Peer node : nodes) {
      String host = node.host().matches("[\\d.]{7,}") ? node.host() : FlowYaml.of(node.host());
      text.append("  ")
          .append(FlowYaml.of(node.name()))
          .append(": {host: ")
          .append(host)
          .append(", port: ")
          .append(node.port())
          .append("}\n");
    }
    return text.toString();
  }
}
