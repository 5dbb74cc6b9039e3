package retile.program.limits;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import retile.api.host.Event;
import retile.api.model.Application;
import retile.api.model.Supervision;

/** The device is a plain file, which grows by a byte with each feed. */
class WatchdogTest {
  private static final Application WRITER = fenced("writer", Duration.ofHours(2));

  @TempDir Path folder;
  private final Map<String, String> settings = new HashMap<>();
  private final List<Event.Notice> notices = new ArrayList<>();
  private Path device;

  @BeforeEach
  void makeDevice() throws IOException {
    device = Files.createFile(folder.resolve("watchdog1"));
    Files.createDirectories(folder.resolve("class/watchdog/watchdog1"));
    setAttribute("timeout", "3600\n");
    settings.put(Watchdog.DEVICE, device.toString());
    settings.put("retile.sysfs", folder.toString());
  }

  @Test
  void isFedOnlyWhileEveryLeaseIsValid() throws IOException {
    AtomicBoolean valid = new AtomicBoolean(true);
    try (Watchdog watchdog = open()) {
      assertEquals("", Files.readString(device));
      Watchdog.Cover first = watchdog.cover(WRITER, valid::get);
      watchdog.feed();
      assertEquals("VV", Files.readString(device));
      valid.set(false);
      Watchdog.Cover second = watchdog.cover(WRITER, () -> true);
      watchdog.feed();
      assertEquals("VV", Files.readString(device));
      first.close();
      first.close();
      watchdog.feed();
      assertEquals("VVV", Files.readString(device));
      second.close();
      watchdog.feed();
      assertEquals("VVV", Files.readString(device));
      assertEquals(List.of(), notices);
    }
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void isOpenOnlyWhileARunIsLeft() throws IOException {
    Watchdog watchdog = open();
    watchdog.cover(WRITER, () -> false).close();
    assertFalse(isOpen());
    Watchdog.Cover cover = watchdog.cover(WRITER, () -> true);
    watchdog.close();
    assertTrue(isOpen());
    cover.close();
    assertFalse(isOpen());
    assertThrows(IOException.class, () -> watchdog.cover(WRITER, () -> true));
  }

  @Test
  void feedsItselfByTheStatedTimeoutIfTheKernelShowsNone() throws IOException {
    Files.delete(folder.resolve("class/watchdog/watchdog1/timeout"));
    assertRefused("as watchdog-timeout");
    settings.put(Watchdog.TIMEOUT_MILLIS, "50");
    try (Watchdog watchdog = open()) {
      Watchdog.Cover cover = watchdog.cover(WRITER, () -> true);
      await().until(() -> Files.size(device) > 3);
      cover.close();
    }
  }

  @Test
  void warnsOnceOfADelayThatEndsBeforeTheReset() throws IOException {
    setAttribute("timeout", "15");
    settings.put(Watchdog.TIMEOUT_MILLIS, "1000");
    try (Watchdog watchdog = open()) {
      watchdog.cover(fenced("safe", Duration.ofSeconds(17)), () -> true).close();
      watchdog.cover(fenced("early", Duration.ofSeconds(15)), () -> true).close();
      watchdog.cover(fenced("early", Duration.ofSeconds(15)), () -> true).close();
    }
    assertEquals(1, notices.size());
    assertEquals(Map.of("application", "early"), notices.get(0).fields());
    assertTrue(notices.get(0).detail().contains("fence-delay: 17s"));
  }

  @Test
  void aDeviceOfNoUseKeepsFencedNodesFromStarting() throws IOException {
    setAttribute("nowayout", "1\n");
    assertRefused("has nowayout set");
    assertEquals(0, Files.size(device));
    settings.put(Watchdog.DEVICE, Files.createFile(folder.resolve("sda")).toString());
    assertRefused("is not a watchdog");
    settings.put(Watchdog.DEVICE, folder.resolve("watchdog2").toString());
    assertRefused("watchdog2 does not exist");
    assertFalse(Files.exists(folder.resolve("watchdog2")));
  }

  private void assertRefused(String reason) {
    notices.clear();
    try (Watchdog watchdog = open()) {
      assertEquals("watchdog-failed", notices.get(0).kind());
      assertTrue(notices.get(0).detail().contains(reason), notices.toString());
      String message =
          assertThrows(IOException.class, () -> watchdog.cover(WRITER, () -> true)).getMessage();
      assertTrue(message.contains(reason), message);
    }
  }

  private boolean isOpen() throws IOException {
    Path real = device.toRealPath();
    try (Stream<Path> descriptors = Files.list(Path.of("/proc/self/fd"))) {
      return descriptors.anyMatch(
          each -> {
            try {
              return Files.readSymbolicLink(each).equals(real);
            } catch (IOException closed) {
              return false;
            }
          });
    }
  }

  private Watchdog open() {
    return Watchdog.configured(settings::get, event -> notices.add((Event.Notice) event))
        .orElseThrow();
  }

  private void setAttribute(String name, String text) throws IOException {
    Files.writeString(folder.resolve("class/watchdog/watchdog1").resolve(name), text);
  }

  private static Application fenced(String name, Duration delay) {
    return Application.named(name)
        .supervision(new Supervision(Optional.empty(), List.of(), 3, true, delay, false))
        .build();
  }
}
