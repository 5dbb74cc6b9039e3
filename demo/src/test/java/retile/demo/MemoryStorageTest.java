package retile.demo;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Optional;
import org.junit.jupiter.api.Test;
import retile.scenario.Action;

class MemoryStorageTest {
  @Test
  void aCrashKeepsTearsOrLosesTheRecord() {
    MemoryStorage storage = new MemoryStorage();
    assertArrayEquals(new byte[0], storage.read().orElseThrow());
    storage.write(new byte[] {1, 2, 3, 4});
    storage.damage(Action.Disk.KEPT);
    assertArrayEquals(new byte[] {1, 2, 3, 4}, storage.read().orElseThrow());
    storage.damage(Action.Disk.TORN);
    assertArrayEquals(new byte[] {1, 2}, storage.read().orElseThrow());
    storage.damage(Action.Disk.LOST);
    assertEquals(Optional.empty(), storage.read());
  }
}
