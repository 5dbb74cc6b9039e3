package retile.cluster.folder;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import retile.api.model.Configuration;
import retile.api.model.SystemSpec;
import retile.api.net.Network;
import retile.file.InputException;
import retile.file.SystemFile;
import retile.file.SystemText;

class ChangedFolderTest {
  @TempDir Path folder;

  @BeforeEach
  void init() {
    ClusterFolderWriter.write(
        folder,
        new SystemText("system", text("a, b, '010'")),
        folder,
        List.of(
            new Network.Peer("a", "a", 1),
            new Network.Peer("b", "b", 1),
            new Network.Peer("010", "c", 1),
            new Network.Peer("fan", "f", 1)),
        true);
  }

  @Test
  void aNewMachineMayTakeTheAddressOfTheOneThatItReplaces() throws IOException {
    ClusterFolder first = read();
    Configuration next = next(first.configuration(), "d, a, b", Map.of("d", "c"));
    first.with(next).save();
    assertEquals(next, read().configuration());
    assertEquals(List.of("a", "b", "fan", "d"), read().nodes());
    assertEquals("a b c f c", hosts());
    assertEquals(first.network().fingerprint(), read().network().fingerprint());
    assertTrue(Files.isDirectory(first.paths().deploy("d")));
    assertFalse(Files.exists(first.paths().firstRun("d")));
  }

  @Test
  void anEditByHandGivesWayOnlyToALaterChangeOfThatAddress() throws IOException {
    Configuration one = next(read().configuration(), "a, b, '010'", Map.of("a", "fd00::1"));
    read().with(one).save();
    edit("a: {host: \"fd00::1\"", "a: {host: mine");
    Configuration two = next(one, "a, b, '010'", Map.of("b", "b2"));
    read().with(two).save();
    assertEquals("mine b2 c f", hosts());
    read().with(next(two, "a, b, '010'", Map.of("a", "a3"))).save();
    assertEquals("a3 b2 c f", hosts());
  }

  @Test
  void writersThatShareTheFolderNeverTakeItBack() throws IOException {
    ClusterFolder first = read();
    Configuration one = next(first.configuration(), "a, b, '010', d", Map.of("d", "d"));
    Configuration two = next(one, "a, b, d", Map.of());
    first.with(two).save();
    first.with(one).save();
    assertEquals(two, read().configuration());
  }

  @Test
  void theNextGenerationKeepsTheAddressesAndCountsFromZero() throws IOException {
    ClusterFolder first = read();
    SystemSpec system = system("b, d, a");
    GenerationFile generation = first.nextGeneration(system, List.of());
    assertThrows(IOException.class, () -> first.advanceTo(generation));
    Configuration one = next(first.configuration(), "b, d, a", Map.of("d", "c"));
    first.with(one).save();
    first.advanceTo(generation);
    first.with(next(one, "a, b", Map.of())).save();
    assertEquals(Configuration.of(system), read().configuration());
    assertEquals("b c a f", hosts());
    assertEquals("c", read().node("010").host());
    read().with(next(read().configuration(), "b, d, a", Map.of("a", "a2"))).save();
    assertEquals("b c a2 f", hosts());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "- {name: b} | - {name: a} | the roster repeats a name",
        "port: 1, revision | port: 0, revision | port must be from 1",
        "tiles: [a, b] | tiles: [a, x] | \"x\" cannot be a tile"
      })
  void aDamagedChangeIsRefusedWithItsCause(String from, String to, String words)
      throws IOException {
    read().with(next(read().configuration(), "a, b", Map.of("a", "a2"))).save();
    edit(from, to);
    String message = assertThrows(InputException.class, this::read).getMessage();
    assertTrue(message.contains("cluster.yaml") && message.contains(words), message);
  }

  private void edit(String from, String to) throws IOException {
    Path file = new ClusterPaths(folder).cluster();
    assertTrue(Files.readString(file).contains(from));
    Files.writeString(file, Files.readString(file).replace(from, to));
  }

  private ClusterFolder read() {
    return ClusterFolder.read(folder);
  }

  private String hosts() {
    return read().network().nodes().stream()
        .map(Network.Peer::host)
        .collect(Collectors.joining(" "));
  }

  private static Configuration next(Configuration before, String tiles, Map<String, String> hosts) {
    Map<String, InetSocketAddress> addresses = new HashMap<>();
    hosts.forEach((name, host) -> addresses.put(name, InetSocketAddress.createUnresolved(host, 1)));
    return before.next(system(tiles), addresses);
  }

  private static SystemSpec system(String tiles) {
    return SystemFile.parse("system", text(tiles)).system();
  }

  private static String text(String tiles) {
    return "{platform: {tiles: ["
        + tiles
        + "], links: all}, applications: [{name: c}], fan: {controller: c}}";
  }
}
