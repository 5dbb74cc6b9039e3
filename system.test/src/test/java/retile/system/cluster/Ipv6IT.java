package retile.system.cluster;

import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.net.InetAddress;
import java.net.NetworkInterface;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import retile.cli.CommandResult;
import retile.cluster.folder.FreePorts;
import retile.cluster.folder.HardwareTemplate;

/** A cluster on {@code ::1}. Its processes also have different locales, which must not matter. */
@DisabledOnOs(OS.WINDOWS)
@Tag("paired")
class Ipv6IT {
  private static final String SYSTEM =
      "platform: {mesh: 1x2}\napplications: [{name: led, component: led}]\n" + TestProcesses.TIMING;

  @TempDir Path scratch;

  @Test
  void tilesPlanAndAnswerAnOperator() throws Exception {
    assumeTrue(NetworkInterface.getByInetAddress(InetAddress.getByName("::1")) != null);
    Path rig = scratch.resolve("rig");
    Path system = Files.writeString(scratch.resolve("s.yaml"), SYSTEM);
    int port = FreePorts.find(2);
    CommandResult.of("init", system, "--out", rig, "--hosts", "[::1],::1", "--base-port", port)
        .done();
    Files.writeString(rig.resolve("hardware.yaml"), HardwareTemplate.text(true));
    try (TestProcesses processes = new TestProcesses(scratch)) {
      processes.start(rig, "1", "env", "RETILE_JAVA_OPTS=-Duser.language=ar -Duser.country=EG");
      processes.start(rig, "2", "env", "RETILE_JAVA_OPTS=-Duser.language=tr -Duser.country=TR");
      processes.awaitFaults("1", List.of(), List.of());
      processes.awaitFaults("2", List.of(), List.of());
      String status = CommandResult.of("status", rig).done();
      assertTrue(status.matches("(?s).*\\[::1]:" + port + " +up .*"), status);
    }
  }
}
