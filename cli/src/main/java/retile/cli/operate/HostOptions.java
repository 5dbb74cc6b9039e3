package retile.cli.operate;

import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import retile.api.model.Configuration;
import retile.api.net.Network;
import retile.cluster.folder.ClusterFile;
import retile.cluster.folder.FreePorts;
import retile.cluster.folder.Hosts;
import retile.file.InputException;
import retile.file.NameHints;
import retile.file.Text;
import retile.file.Value;

/**
 * Gives the processes of a changed system their addresses, from {@code --host} or as {@code init}
 * would.
 */
final class HostOptions {
  private static final String LOOPBACK = "127.0.0.1";
  private static final Pattern WITH_PORT = Pattern.compile("(\\[.*]|[^:]*):([^:]*)");

  /** A port of 0 is yet to be chosen. */
  private final Map<String, Network.Peer> given = new LinkedHashMap<>();

  /** Reads the values of {@code --host}, or throws {@link InputException}. */
  HostOptions(List<String> options) {
    for (String option : options) {
      int split = option.lastIndexOf('=');
      if (split < 1) {
        throw error(NameHints.quote(option) + " must be NAME=HOST or NAME=HOST:PORT");
      }
      String name = Value.composed(option.substring(0, split));
      String place = option.substring(split + 1).strip();
      Matcher parts = WITH_PORT.matcher(place);
      String host = parts.matches() ? parts.group(1) : place;
      Network.Peer peer =
          new Network.Peer(
              name,
              Hosts.parse(host)
                  .orElseThrow(
                      () -> error(NameHints.quote(host) + " is not a host name or an IP address")),
              parts.matches() ? portIn(parts.group(2)) : 0);
      if (given.put(name, peer) != null) {
        throw error(NameHints.quote(name) + " is given twice");
      }
    }
  }

  /**
   * Returns the address of each process that is new or moves.
   *
   * @param now the configuration in force
   * @param listed the folder's addresses, of removed processes too
   * @param names the processes after the change
   * @throws InputException if a name is unknown, an address is missing, or two clash
   */
  Map<String, Network.Peer> changed(
      Configuration now, List<Network.Peer> listed, List<String> names) {
    for (String name : given.keySet()) {
      if (!names.contains(name)) {
        throw error(
            "the system has no tile or device "
                + NameHints.quote(name)
                + NameHints.hint(name, names));
      }
    }
    Map<String, Network.Peer> known = new LinkedHashMap<>();
    listed.forEach(node -> known.put(node.name(), node));
    List<Network.Peer> present = listed.stream().filter(node -> now.has(node.name())).toList();
    Map<String, String> taken = new HashMap<>();
    present.forEach(node -> taken.put(keyOf(node), node.name()));
    Map<String, Network.Peer> changed = new LinkedHashMap<>();
    // Ports that are given come first, so that none of them is chosen for another process.
    for (String name :
        names.stream()
            .sorted(
                Comparator.comparing(
                    each -> !given.containsKey(each) || given.get(each).port() == 0))
            .toList()) {
      Network.Peer old = known.get(name);
      Network.Peer wanted = given.get(name);
      if (wanted == null && now.has(name)) {
        continue;
      }
      if (wanted == null) {
        wanted =
            old != null && !taken.containsKey(keyOf(old))
                ? old
                : new Network.Peer(name, defaultHost(name, present), 0);
      }
      Network.Peer chosen =
          wanted.port() > 0 ? wanted : withPort(wanted, old, present, taken, names);
      String other = taken.put(keyOf(chosen), name);
      // Only a new process can wait for a removed one to free its port.
      if (other != null && !other.equals(name) && (names.contains(other) || now.has(name))) {
        throw error(
            NameHints.quote(name)
                + " cannot have "
                + Hosts.withPort(chosen.host(), chosen.port())
                + ", which is the address of "
                + NameHints.quote(other));
      }
      if (!now.has(name) || !chosen.equals(old) || wasGivenAnother(now, chosen)) {
        changed.put(name, chosen);
      }
    }
    return changed;
  }

  /** If so, only this copy of the folder has the address, from an edit by hand. */
  private static boolean wasGivenAnother(Configuration now, Network.Peer node) {
    return now.roster().stream()
        .filter(entry -> entry.name().equals(node.name()))
        .flatMap(entry -> entry.address().stream())
        .anyMatch(address -> !address.host().equals(node.host()) || address.port() != node.port());
  }

  private static String defaultHost(String name, List<Network.Peer> present) {
    if (present.stream().allMatch(node -> node.host().equals(LOOPBACK))) {
      return LOOPBACK;
    }
    if (present.stream().allMatch(node -> node.host().equals(Hosts.defaultOf(node.name())))) {
      return Hosts.defaultOf(name);
    }
    throw new InputException(
        "retile apply: "
            + NameHints.quote(name)
            + " is new, and needs an address; add --host "
            + Text.printable(name)
            + "=HOST[:PORT]");
  }

  /**
   * A process keeps its port if it can, and otherwise gets the first free one from the cluster's
   * lowest.
   */
  private static Network.Peer withPort(
      Network.Peer wanted,
      Network.@Nullable Peer old,
      List<Network.Peer> present,
      Map<String, String> taken,
      List<String> names) {
    String name = wanted.name();
    String host = wanted.host();
    if (old != null && taken.getOrDefault(Hosts.key(host, old.port()), name).equals(name)) {
      return new Network.Peer(name, host, old.port());
    }
    boolean isNew = present.stream().noneMatch(node -> node.name().equals(name));
    int lowest =
        present.stream().mapToInt(Network.Peer::port).min().orElse(ClusterFile.DEFAULT_PORT);
    for (int port = lowest; port <= ClusterFile.LAST_PORT; port++) {
      String holder = taken.get(Hosts.key(host, port));
      boolean isFree =
          host.equals(LOOPBACK)
              ? holder == null && FreePorts.isFree(port)
              : holder == null || (isNew && !names.contains(holder));
      if (isFree) {
        return new Network.Peer(name, host, port);
      }
    }
    throw error(
        "no port from " + lowest + " up is free for " + NameHints.quote(name) + "; give one");
  }

  private static int portIn(String text) {
    int port = text.matches("[0-9]{1,5}") ? Integer.parseInt(text) : 0;
    if (port < 1 || port > ClusterFile.LAST_PORT) {
      throw error(
          "a port is from 1 to " + ClusterFile.LAST_PORT + ", not " + NameHints.quote(text));
    }
    return port;
  }

  private static String keyOf(Network.Peer node) {
    return Hosts.key(node.host(), node.port());
  }

  private static InputException error(String cause) {
    return new InputException("retile apply: --host: " + cause);
  }
}
