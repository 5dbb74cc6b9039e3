package retile.cluster.folder;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import retile.file.SystemText;

/** The files of a cluster folder forgive what a system file does. */
class ClusterFilesTest {
  private static final String SYSTEM = "platform: {tiles: [café, 010]}\nuntil:\n";

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        SYSTEM,
        "---\r\nplatform: # ours\r\n  tiles:\r\n    - 'cafe\u0301'\r\n    - 010\r\nuntil:",
        "{\"platform\": {\"tiles\": [\"café\", \"010\"]}, \"until\": null}"
      })
  void commentsAndLayoutLeaveTheSystemTheSame(String text) {
    assertEquals("{8:platform{5:tiles[4:café3:010]}5:until0~}", canonicalForm(text));
  }

  @Test
  void anyValueMakesItAnother() {
    assertNotEquals(canonicalForm(SYSTEM), canonicalForm(SYSTEM.replace("010", "10")));
    assertNotEquals(canonicalForm("a: |\n  # one\n"), canonicalForm("a: |\n  # two\n"));
  }

  @Test
  void namesAreReadAsEverywhere() throws IOException {
    Path cluster =
        save("version: 1\r\nid: a\r\nsystem-digest: b\r\nnodes: {cafe\u0301: {host: pi, port: 7}}");
    assertEquals("café", ClusterFile.read(cluster).nodes().get(0).name());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"::1", "[::1]", "'[::1]'", "fd00::1", "[fd00::1]", "fe80::1%eth0", "[fe80::1%2]"})
  void anIpv6AddressNeedsNeitherBracketsNorQuotes(String host) throws IOException {
    for (String node : new String[] {"{host: HOST, port: 7}", "\n    host: HOST\n    port: 7"}) {
      Path cluster =
          save("version: 1\nid: a\nsystem-digest: b\nnodes:\n  a: " + node.replace("HOST", host));
      assertEquals(
          host.replaceAll("[\\['\\]]", ""), ClusterFile.read(cluster).nodes().get(0).host());
    }
  }

  private Path save(String text) throws IOException {
    return Files.writeString(folder.resolve("file.yaml"), text, StandardCharsets.UTF_16);
  }

  private static String canonicalForm(String text) {
    return new SystemText("s.yaml", text).canonicalForm();
  }
}
