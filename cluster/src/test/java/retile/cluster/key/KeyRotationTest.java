package retile.cluster.key;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import retile.api.host.Event;
import retile.api.net.Drop;
import retile.api.net.Endpoint;
import retile.api.net.PeerContact;
import retile.api.net.TrafficKeys;
import retile.cluster.folder.ClusterPaths;
import retile.cluster.folder.KeyFile;
import retile.cluster.folder.KeyRing;

/**
 * Rotations among real folders, on a network that delivers a request only if its key is accepted.
 */
class KeyRotationTest {
  private static final Set<String> ALL = Set.of("a", "b", "c");
  private static final String FIRST_KEY = "5a".repeat(32) + "\n";

  private final Map<String, KeyHolder> processes = new ConcurrentHashMap<>();
  private final List<byte[]> overheard = new CopyOnWriteArrayList<>();
  private final List<String> splits = new CopyOnWriteArrayList<>();
  private final List<Event> events = new CopyOnWriteArrayList<>();
  private volatile Set<String> missingUpdates = Set.of();
  private volatile Map<String, PeerContact> contacts = Map.of();
  @TempDir Path scratch;

  /** A process or a command, just started from a folder. */
  private final class KeyHolder implements Endpoint {
    private final Map<String, Handler> handlers = new HashMap<>();
    private final KeyFile file;
    private final EndpointKeys keys;
    private volatile TrafficKeys traffic;

    KeyHolder(String folder) throws IOException {
      file = new KeyFile(new ClusterPaths(Files.createDirectories(scratch.resolve(folder))));
      if (Files.notExists(file.path())) {
        Files.writeString(file.path(), FIRST_KEY);
      }
      keys = new EndpointKeys(file, file.read(), this, events::add);
      traffic = keys.ring().forTraffic();
      KeyRequests.serve(this, keys);
    }

    boolean accepts(KeyHolder sender) {
      return traffic.accepted().containsValue(sender.traffic.sendingKey());
    }

    KeyRotation rotation(Set<String> present) {
      return new KeyRotation(this, keys, present, Set.of("removed"), Duration.ofSeconds(1));
    }

    @Override
    public byte[] ask(String node, String kind, byte[] request, Duration limit)
        throws IOException, InterruptedException {
      KeyHolder process = processes.get(node);
      if (!process.accepts(this)
          || (kind.equals(SealedRing.KIND) && missingUpdates.contains(node))) {
        throw new IOException("node " + node + " is silent");
      }
      byte[] reply = process.handlers.get(kind).answer(request);
      overheard.addAll(List.of(request, reply));
      return reply;
    }

    @Override
    public void setKeys(TrafficKeys next) {
      traffic = next;
      processes.forEach(
          (name, process) -> {
            if (!processes.values().stream().allMatch(process::accepts)) {
              splits.add(name);
            }
          });
    }

    @Override
    public Map<String, PeerContact> contacts() {
      return contacts;
    }

    @Override
    public void serve(String kind, Handler handler) {
      handlers.put(kind, handler);
    }

    @Override
    public void send(String to, byte[] message) {}

    @Override
    public void listen(Consumer<byte[]> receiver) {}

    @Override
    public Map<Drop, Long> dropped() {
      return Map.of();
    }

    @Override
    public void close() {}
  }

  /** Starts all from their disks. Two share a folder. */
  private void boot(String prefix) throws IOException {
    processes.putAll(
        Map.of(
            "a",
            new KeyHolder(prefix + "shared"),
            "b",
            new KeyHolder(prefix + "shared"),
            "c",
            new KeyHolder(prefix + "c")));
  }

  private static void step(KeyRotation rotation, int step)
      throws IOException, InterruptedException {
    switch (step) {
      case 0 -> assertEquals(Set.of(), rotation.distribute());
      case 1 -> rotation.switchOver();
      default -> rotation.retire();
    }
  }

  private KeyHolder rotate(String folder, Set<String> present) throws Exception {
    KeyHolder operator = new KeyHolder(folder);
    KeyRotation rotation = operator.rotation(present);
    for (int step = 0; step < 3; step++) {
      step(rotation, step);
    }
    return operator;
  }

  private void assertAllHaveOnlyTheKeyOf(KeyHolder operator) {
    KeyRing ring = operator.file.read();
    assertFalse(ring.isRotating());
    assertNotEquals(KeyRing.parse("first", FIRST_KEY), ring);
    for (KeyHolder process : processes.values()) {
      assertEquals(ring.forTraffic(), process.traffic);
      assertEquals(ring, process.file.read());
    }
  }

  @ParameterizedTest
  @CsvSource({
    "0,a b c,own",
    "0,c,shared",
    "1,a b c,own",
    "1,a b,own",
    "1,c,shared",
    "2,a b c,shared",
    "2,b c,own"
  })
  void aPowerCutInAnyStepSplitsNothingAndTheNextRunFinishes(
      int broken, String missing, String folder) throws Exception {
    boot("");
    KeyRotation rotation = new KeyHolder(folder).rotation(ALL);
    for (int step = 0; step < broken; step++) {
      step(rotation, step);
    }
    missingUpdates = Set.of(missing.split(" "));
    assertThrows(IOException.class, () -> step(rotation, broken));
    missingUpdates = Set.of();
    boot("");
    processes
        .values()
        .forEach(process -> assertTrue(processes.values().stream().allMatch(process::accepts)));
    assertAllHaveOnlyTheKeyOf(rotate(folder, ALL));
    assertEquals(List.of(), splits);
  }

  /** Each digit is the operator whose step comes next. */
  @ParameterizedTest
  @ValueSource(strings = {"010101", "011100", "001101", "001011", "010011", "000111"})
  void twoOperatorsEndWithOneKey(String order) throws Exception {
    boot("");
    List<KeyHolder> operators = List.of(new KeyHolder("first"), new KeyHolder("second"));
    List<KeyRotation> rotations =
        operators.stream().map(operator -> operator.rotation(ALL)).toList();
    int[] next = new int[2];
    List<KeyHolder> finished = new ArrayList<>();
    for (int who : order.chars().map(digit -> digit - '0').toArray()) {
      try {
        if (next[who] >= 0) {
          step(rotations.get(who), next[who]++);
        }
        if (next[who] == 3) {
          finished.add(operators.get(who));
        }
      } catch (IOException gaveWay) {
        next[who] = -1;
      }
    }
    assertEquals(1, finished.size());
    assertAllHaveOnlyTheKeyOf(finished.get(0));
    assertEquals(List.of(), splits);
  }

  @Test
  void aListenerSeesNoKeyAndCannotRepeatARequest() throws Exception {
    boot("");
    String text = rotate("own", ALL).file.read().toText().strip();
    String digits = text.substring(text.length() - 64);
    for (byte[] bytes : overheard) {
      assertFalse(
          new String(bytes, StandardCharsets.ISO_8859_1).contains(digits)
              || HexFormat.of().formatHex(bytes).contains(digits));
      assertThrows(
          IOException.class, () -> processes.get("a").handlers.get(SealedRing.KIND).answer(bytes));
    }
  }

  @Test
  void aProcessThatItsPeersStillHearIsNotCutOff() throws Exception {
    boot("");
    contacts = Map.of("c", silentFor(999), "removed", silentFor(0));
    assertEquals(Set.of("c"), new KeyHolder("own").rotation(Set.of("a", "b")).distribute());
    assertEquals(FIRST_KEY, Files.readString(processes.get("a").file.path()));
    contacts = Map.of("c", silentFor(1000));
    assertEquals(Set.of(), new KeyHolder("own").rotation(Set.of("a", "b")).distribute());
    assertEquals(
        List.of("a"),
        KeyRotation.unfinishedOn(new KeyHolder("own"), List.of("a", "c"), Duration.ZERO));
  }

  private static PeerContact silentFor(long millis) {
    return new PeerContact(
        Optional.of(Duration.ofMillis(millis)), OptionalInt.empty(), Optional.empty());
  }

  @Test
  void aProcessThatWasAwayTakesUpACopiedKeyAndNeverGoesBack() throws Exception {
    boot("");
    KeyHolder operator = rotate("own", Set.of("a", "b"));
    KeyHolder away = processes.get("c");
    assertFalse(processes.get("a").accepts(away));
    String updated = Files.readString(operator.file.path());
    for (String text :
        List.of(
            updated.substring(0, updated.length() - 9), updated, "", "77".repeat(32), FIRST_KEY)) {
      Files.writeString(away.file.path(), text);
      away.keys.reread();
    }
    assertEquals(operator.traffic, away.traffic);
    assertTrue(events.get(events.size() - 1).toString().contains("replaced by an older one"));
  }
}
