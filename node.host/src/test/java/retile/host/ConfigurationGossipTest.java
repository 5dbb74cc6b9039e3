package retile.host;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import retile.api.net.Network;
import retile.cluster.folder.ClusterFolder;
import retile.cluster.folder.ClusterFolderWriter;
import retile.file.SystemFile;
import retile.file.SystemText;

class ConfigurationGossipTest {
  @TempDir Path scratch;

  @Test
  void theFirstHealthyTilesTellThoseWhoMayBeBehind() {
    ClusterFolderWriter.write(
        scratch,
        new SystemText("system", text("a, b, c, d, e, gone, replaced")),
        scratch,
        Stream.of("a", "b", "c", "d", "e", "gone", "replaced")
            .map(name -> new Network.Peer(name, name, 1))
            .toList(),
        true);
    ClusterFolder first = ClusterFolder.read(scratch);
    ClusterFolder changed =
        first.with(
            first
                .configuration()
                .next(
                    SystemFile.parse("next", text("a, b, c, d, e, f")).system(),
                    Map.of("f", InetSocketAddress.createUnresolved("replaced", 1))));
    Set<String> faulty = Set.of("a");

    assertEquals(List.of(), ConfigurationGossip.toTell("b", first, faulty, true));
    assertEquals(List.of("a", "gone"), ConfigurationGossip.toTell("d", changed, faulty, true));
    assertEquals(List.of("a"), ConfigurationGossip.toTell("d", changed, faulty, false));
    assertEquals(List.of(), ConfigurationGossip.toTell("e", changed, faulty, true));
  }

  private static String text(String tiles) {
    return "{platform: {tiles: [" + tiles + "], links: all}, applications: []}";
  }
}
