package retile.bench.soak;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** Hosts in network namespaces of their own, on a bridge in one more. Nothing leads out of them. */
final class SoakNetwork {
  static final String OPERATOR = "operator";

  private static final String SWITCH = "switch";

  private final String prefix = "retile-soak-" + ProcessHandle.current().pid() + "-";
  private final Set<String> made = ConcurrentHashMap.newKeySet();
  private final Map<String, String> addresses = new HashMap<>();
  private final Set<String> withCuts = new HashSet<>();
  private int addressesUsed;

  /** Makes the bridge and the operator's host. */
  void open() throws IOException {
    make(SWITCH);
    ip(SWITCH, "link add core up type bridge");
    add(OPERATOR);
  }

  void add(String host) throws IOException {
    make(host);
    // A deleted namespace gives up its port only later, so no name is used twice.
    String port = "port" + addressesUsed;
    ip(
        SWITCH,
        "link add " + port + " type veth peer name wire netns " + prefix + host,
        "link set " + port + " master core up");
    ip(host, "link set wire up", "link set lo up");
    addAddress(host);
  }

  void remove(String host) throws IOException {
    if (made.remove(host)) {
      run(List.of("ip", "netns", "delete", prefix + host), "");
    }
    withCuts.remove(host);
  }

  String addressOf(String host) {
    return Objects.requireNonNull(addresses.get(host), host);
  }

  /** Gives a host an address that none has had, beside any that it has. */
  void addAddress(String host) throws IOException {
    String address = "10.78." + addressesUsed / 250 + "." + (addressesUsed % 250 + 1);
    addressesUsed++;
    addresses.put(host, address);
    // With a prefix, deleting the first address would take the second with it.
    ip(
        host,
        "address add " + address + "/32 dev wire",
        "route replace 10.78.0.0/16 dev wire src " + address);
  }

  void removeAddress(String host, String address) throws IOException {
    ip(host, "address delete " + address + "/32 dev wire");
  }

  /** Frames to a hardware address that nobody has vanish, with no error for the sender. */
  void cut(Collection<String> senders, Collection<String> receivers) throws IOException {
    for (String sender : senders) {
      withCuts.add(sender);
      ip(
          sender,
          receivers.stream()
              .map(
                  host ->
                      "neighbour replace " + addressOf(host) + " dev wire lladdr 02:00:00:00:00:01")
              .toArray(String[]::new));
    }
  }

  void mend() throws IOException {
    for (String host : withCuts) {
      ip(host, "neighbour flush dev wire nud permanent");
    }
    withCuts.clear();
  }

  /**
   * A session of its own gives a command its own share of the cores, so a JVM that starts starves
   * no other.
   */
  List<String> on(String host, List<String> command) {
    return Stream.concat(
            Stream.of("setsid", "ip", "netns", "exec", prefix + host), command.stream())
        .toList();
  }

  void close() throws IOException {
    for (String host : List.copyOf(made)) {
      remove(host);
    }
  }

  private void make(String host) throws IOException {
    run(List.of("ip", "netns", "add", prefix + host), "");
    made.add(host);
  }

  private void ip(String host, String... commands) throws IOException {
    run(List.of("ip", "-n", prefix + host, "-batch", "-"), String.join("\n", commands) + "\n");
  }

  /** Runs a short command of the system, which must succeed. */
  static void run(List<String> command, String input) throws IOException {
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    try (OutputStream in = process.getOutputStream()) {
      in.write(input.getBytes(StandardCharsets.UTF_8));
    }
    String printed = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    if (process.onExit().join().exitValue() != 0) {
      throw new IOException(
          String.join(" ", command) + " " + input.strip() + ": " + printed.strip());
    }
  }
}
