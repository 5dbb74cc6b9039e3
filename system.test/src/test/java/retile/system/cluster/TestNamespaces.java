package retile.system.cluster;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import retile.cli.CommandResult;

/**
 * Hosts in network namespaces of their own, on a switch in one more. Host N has 10.77.0.N on its
 * interface "wire", which leads to "portN" of the bridge "core". Needs root.
 */
final class TestNamespaces {
  static final String SWITCH = "switch";

  private final String prefix =
      "retile-" + ProcessHandle.current().pid() + "-" + System.nanoTime() + "-";
  private final List<String> made = new ArrayList<>();

  /** Makes the hosts. Without the rights it skips the test, except in CI. */
  void wire(List<String> hosts) throws Exception {
    boolean possible = run("sh", "-c", "ip netns add \"$0\"", prefix + SWITCH).status() == 0;
    assumeTrue(possible || "true".equals(System.getenv("CI")), "needs root and iproute2");
    made.add(SWITCH);
    for (String bridge : List.of("core", "aside")) {
      ip(SWITCH, "link add " + bridge + " up type bridge");
    }
    for (String host : hosts) {
      run("ip", "netns", "add", prefix + host).done();
      made.add(host);
      ip(SWITCH, "link add port" + host + " type veth peer name wire netns " + prefix + host);
      ip(SWITCH, "link set port" + host + " master core up");
      ip(host, "address add 10.77.0." + host + "/24 dev wire");
      ip(host, "link set wire address 02:00:00:00:01:0" + host + " up");
      ip(host, "link set lo up");
    }
  }

  void unwire() throws Exception {
    for (String host : made) {
      run("ip", "netns", "delete", prefix + host).done();
    }
  }

  /** Returns the command that runs some words on a host. */
  List<String> on(String host, String... words) {
    return Stream.concat(Stream.of("ip", "netns", "exec", prefix + host), Stream.of(words))
        .toList();
  }

  /** Frames to a hardware address that nobody has vanish, with no error for the sender. */
  void cut(String one, String other) throws Exception {
    ip(one, "neighbour replace 10.77.0." + other + " dev wire lladdr 02:00:00:00:00:01");
    ip(other, "neighbour replace 10.77.0." + one + " dev wire lladdr 02:00:00:00:00:01");
  }

  void mend(String one, String other) throws Exception {
    ip(one, "neighbour delete 10.77.0." + other + " dev wire");
    ip(other, "neighbour delete 10.77.0." + one + " dev wire");
  }

  void ip(String host, String command) throws Exception {
    run(("ip -n " + prefix + host + " " + command).split(" ")).done();
  }

  static CommandResult run(String... command) throws Exception {
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    String printed = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    return new CommandResult(process.waitFor(), printed, "");
  }
}
