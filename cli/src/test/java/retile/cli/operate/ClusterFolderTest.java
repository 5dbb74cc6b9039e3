package retile.cli.operate;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import retile.api.model.SystemSpec;
import retile.cli.CommandResult;
import retile.cluster.folder.ClusterFolder;
import retile.cluster.folder.ClusterPaths;
import retile.cluster.folder.FreePorts;
import retile.cluster.folder.GenerationFile;
import retile.cluster.folder.KeyFile;
import retile.cluster.folder.KeyRing;

class ClusterFolderTest {
  private static final String SYSTEM =
      """
      # Kept.
      platform: {tiles: [a, "../b", "010"], links: [[a, "../b"], ["../b", "010"]]}
      applications: [{name: allocator, replicas: 3, allocator: true}, {name: c}]
      fan: {controller: c}
      """;

  @TempDir Path scratch;
  private Path file;
  private ClusterPaths paths;

  @BeforeEach
  void saveSystem() throws IOException {
    file = Files.writeString(scratch.resolve("system.yaml"), SYSTEM);
    paths = new ClusterPaths(scratch.resolve("my rig"));
  }

  @Test
  void initSaysWhatTwoTilesSurviveAndWarnsOfNoLink() throws IOException {
    Files.writeString(file, "{platform: {tiles: [a, b], links: [[a, b]]}, applications: []}");
    CommandResult two =
        CommandResult.of("init", file.toString(), "--out", scratch.resolve("two").toString());
    assertTrue(two.out().contains("If tile a loses its state, planning stops"), two.out());

    Files.writeString(file, "{platform: {tiles: [a, b], links: []}, applications: []}");
    CommandResult apart =
        CommandResult.of("init", file.toString(), "--out", scratch.resolve("apart").toString());
    assertTrue(apart.err().contains("has no link, so it never gets a plan"), apart.err());
    assertFalse(apart.out().contains("survive"), apart.out());
  }

  @Test
  void applyRefusesApplicationsThatNoMessageCouldHoldAndInitWarnsOfThem() throws IOException {
    init("--local").done();
    Files.writeString(
        file,
        SYSTEM.replace(
            "{name: c}", "{name: c, command: a, env: {A: " + "x".repeat(140_000) + "}}"));
    String cause =
        "the applications take 137 KiB, and apply can send at most 128 KiB; the largest is \"c\"";
    CommandResult.of("apply", paths.folder(), file).fails(2, cause);
    CommandResult.of("init", file, "--out", scratch.resolve("large")).fails(0, cause);
  }

  @Test
  void aNewGenerationKeepsMinMembers() throws IOException {
    Files.writeString(file, SYSTEM + "min-members: all\n");
    init("--local");
    read().advanceTo(read().nextGeneration(read().system(), List.of("a")));

    assertEquals(2, read().generation().number());
    assertEquals(SystemSpec.ALL_MEMBERS, read().generation().system().minMembers());
  }

  @Test
  void readsAKeyThatAnEditorSavedAgain() throws IOException {
    init("--local");
    Object key = read().network().key();
    String text = "\uFEFF" + Files.readString(paths.key()).replace("\n", "\r\n");
    for (Charset charset : List.of(StandardCharsets.UTF_8, StandardCharsets.UTF_16LE)) {
      Files.writeString(paths.key(), text, charset);
      assertEquals(key, read().network().key());
    }
  }

  private CommandResult init(String options) {
    return CommandResult.of(
        Stream.concat(
                Stream.of("init", file, "--out", paths.folder()), Stream.of(options.split(" ")))
            .toArray());
  }

  private ClusterFolder read() {
    return ClusterFolder.read(paths.folder());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--local --base-port 9000 | 127.0.0.1 9000, 127.0.0.1 9001, 127.0.0.1 9002, 127.0.0.1 9003 | simulated",
        "--hosts x,y,x,fd00::1 | x 7800, y 7800, x 7801, fd00::1 7800 | pi",
        "--hosts [::1],0::1,[fe80::1%eth0],fe80::1%eth0 | ::1 7800, 0::1 7801, fe80::1%eth0 7800, fe80::1%eth0 7801 | pi",
        "--first-host 10.0.0.9 | 10.0.0.9 7800, 10.0.0.10 7800, 10.0.0.11 7800, 10.0.0.12 7800 | pi",
        "--base-port 1 | retile-a.local 1, retile--b.local 1, retile-010.local 1, retile-fan.local 1 | pi"
      })
  void initGivesEachNodeAnAddress(String options, String addresses, String driver)
      throws IOException {
    init(options).done();
    assertEquals(List.of("a", "../b", "010", "fan"), read().nodes());
    assertEquals(
        addresses,
        read().network().nodes().stream()
            .map(node -> node.host() + " " + node.port())
            .collect(Collectors.joining(", ")));
    assertTrue(Files.readString(paths.hardware()).contains("\ndriver: " + driver));
    assertEquals(
        "rw-------", PosixFilePermissions.toString(Files.getPosixFilePermissions(paths.key())));
    assertEquals(SYSTEM, Files.readString(paths.system()));
    assertEquals(paths.folder().resolve("state"), paths.state("../b").normalize().getParent());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--local --base-port 65533 | a port from 1 to 65535",
        "--local --hosts a,b,c,d | only one of",
        "--hosts a,b | names 2 hosts, but the system has 4 nodes",
        "--hosts a,b,c,d/e | is not a host name",
        "--hosts a,b,c,d:7800 | is not a host name",
        "--hosts a,b,c,[::1]:7800 | is not a host name",
        "--hosts a,b,c,[abc] | is not a host name",
        "--hosts a,b,c,1::2::3 | is not a host name",
        "--first-host 10.0.0.252 | room for 4 nodes"
      })
  void initRefusesBadOptionsAndWritesNothing(String options, String words) {
    init(options).fails(2, words);
    assertFalse(Files.exists(paths.folder()));
  }

  @Test
  void initNeverOverwritesACluster() throws IOException {
    init("--local").done();
    String key = Files.readString(paths.key());
    init("--local").fails(2, "already holds a cluster");
    assertEquals(key, Files.readString(paths.key()));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "system.yaml | replicas: 3 | replicas: 2 | system.yaml: this system file differs from the cluster's",
        "cluster.yaml | version: 1 | version: 3 | cluster.yaml:2: version must be from 1 to 2",
        "cluster.yaml | 7801 | 7800 | has the address of node \"a\"",
        "cluster.yaml | 7801 | 70000 | cluster.yaml:7: port must be from 1 to 65535",
        "cluster.yaml | fan: | fun: | node \"fan\" has no address",
        "cluster.key | ^.. | zz | cluster.key: this is not a key"
      })
  void aChangedFolderIsRefusedWithItsCause(String name, String from, String to, String words)
      throws IOException {
    init("--local").done();
    Path changed = paths.folder().resolve(name);
    Files.writeString(changed, Files.readString(changed).replaceFirst(from, to));
    CommandResult.of("shell", paths.folder(), "a").fails(2, words);
  }

  @Test
  void commentsAndLineEndsAreNoChange() throws IOException {
    init("--local").done();
    long fingerprint = read().network().fingerprint();
    Files.writeString(paths.system(), "# More.\n\n" + SYSTEM.replace("\n", "\r\n"));
    assertEquals(fingerprint, read().network().fingerprint());
  }

  @Test
  void aRotatedKeyLeadsToTheNextGenerationAndCanBeRotatedThere() throws IOException {
    init("--local").done();
    KeyFile keys = new KeyFile(paths);
    for (int number = 2; number <= 3; number++) {
      ClusterFolder atBoot = read();
      keys.merge(keys.read().withNewKey(0).onlyNewest());
      ClusterFolder operators = read();
      assertNotEquals(atBoot.network().key(), operators.network().key());
      assertThrows(
          IOException.class,
          () -> operators.advanceTo(atBoot.nextGeneration(atBoot.system(), List.of())));
      // A rotation that broke off, with the new key in use here but not by the operator.
      KeyRing rotating = keys.merge(keys.read().withNewKey(0).sendingNewest());
      GenerationFile next = operators.nextGeneration(operators.system(), List.of());
      atBoot.advanceTo(next);
      KeyRing advanced = read().keys();
      assertEquals(number, read().generation().number());
      // As if the power had failed between the two files.
      Files.writeString(paths.key(), rotating.toText());
      assertEquals(advanced, read().keys());
      assertThrows(IOException.class, () -> keys.merge(rotating.onlyNewest()));
    }
  }

  @Test
  void eachGenerationHasANewKeyEvenIfItsWritingBreaksOff() throws IOException {
    init("--local").done();
    String firstKey = Files.readString(paths.key());
    Set<Object> keys = new HashSet<>(List.of(read().network().key()));
    for (int number = 2; number <= 3; number++) {
      ClusterFolder before = read();
      String oldKey = Files.readString(paths.key());
      GenerationFile next = before.nextGeneration(before.system(), List.of("010"));
      before.advanceTo(next);
      assertTrue(keys.add(read().network().key()));
      assertEquals(List.of("a", "../b"), read().generation().firstMembers());
      assertEquals(number, read().generation().number());
      GenerationFile rival = before.nextGeneration(before.system(), List.of());
      assertThrows(IOException.class, () -> before.advanceTo(rival));
      assertThrows(IOException.class, () -> read().advanceTo(next));
      if (number == 2) {
        Files.writeString(paths.key(), oldKey);
        assertTrue(keys.contains(read().network().key()));
        assertNotEquals(before.network().key(), read().network().key());
      }
    }
    Files.writeString(paths.key(), firstKey);
    CommandResult.of("status", paths.folder()).fails(2, "not the key of generation 3");
  }

  @Test
  void commandsSayWhatIsMissing() throws IOException {
    CommandResult.of("status", scratch).fails(2, "not a cluster folder");
    init("--local --base-port " + FreePorts.find(4)).done();
    CommandResult.of("shell", paths.folder(), "z").fails(2, "the cluster has no node \"z\"");
    CommandResult.of("drain", paths.folder(), "fan").fails(2, "the platform has no tile \"fan\"");
    CommandResult.of("status", paths.folder(), "--timeout", "50ms")
        .fails(1, "none is running or in reach");
    CommandResult.of("shell", paths.folder(), "a", "lb").fails(1, "node a is not running");
  }
}
