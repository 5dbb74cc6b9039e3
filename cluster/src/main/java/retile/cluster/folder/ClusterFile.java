package retile.cluster.folder;

import java.nio.charset.StandardCharsets;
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
import retile.file.TextFile;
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

  /** YAML would take {@code [fd00::1]} for a list, and refuse {@code ::1} between braces. */
  private static final Pattern UNQUOTED_IPV6 =
      Pattern.compile("(\\bhost: +)(\\[[\\w:.%-]+]|[\\p{XDigit}:]*::[\\w:.%-]*)(?=[\\s,}]|$)");

  /** Copies the list. */
  public ClusterFile {
    nodes = List.copyOf(nodes);
  }

  /** Reads the file, or throws {@link InputException}. */
  public static ClusterFile read(Path path) {
    String text = UNQUOTED_IPV6.matcher(TextFile.read(path)).replaceAll("$1\"$2\"");
    Value document = Documents.parse(Documents.nameOf(path), text.getBytes(StandardCharsets.UTF_8));
    Fields file = versioned(document, VERSION, List.of("version", "id", "system-digest", "nodes"));
    List<Network.Peer> nodes = new ArrayList<>();
    Map<String, String> taken = new HashMap<>();
    for (Value.Entry entry : file.required("nodes").entries("nodes")) {
      String name = Value.composed(entry.key().text());
      Fields node =
          new Fields(entry.value(), "node " + NameHints.quote(name), List.of("host", "port"));
      String host = hostIn(node.required("host"));
      long port = node.whole("port");
      if (port < 1 || port > LAST_PORT) {
        throw node.required("port").mustBe("port", "from 1 to " + LAST_PORT);
      }
      String other = taken.put(Hosts.canonical(host) + " " + port, name);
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

  private static String hostIn(Value value) {
    String expected = "a name or an IP address";
    return Hosts.parse(value.text("host", expected))
        .orElseThrow(() -> value.mustBe("host", expected));
  }

  /** Checks the version before the keys, which a later format would fail for the wrong reason. */
  static Fields versioned(Path path, int version, List<String> keys) {
    return versioned(Documents.read(path), version, keys);
  }

  private static Fields versioned(Value document, int version, List<String> keys) {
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
