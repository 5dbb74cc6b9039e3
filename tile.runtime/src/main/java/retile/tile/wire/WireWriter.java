package retile.tile.wire;

import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Writes the primitives of both formats. Counts and positions take seven bits a byte. */
final class WireWriter {
  /** The newest version of both formats, each of which begins with its version. */
  static final int NEWEST_VERSION = 2;

  private byte[] bytes = new byte[48];
  private int size;

  WireWriter number(long value) {
    long rest = value;
    for (; (rest & ~0x7FL) != 0; rest >>>= 7) {
      put((byte) (rest | 0x80));
    }
    put((byte) rest);
    return this;
  }

  /** Marks what is being written as version 2. Whatever does not need that stays version 1. */
  WireWriter needsVersion2() {
    bytes[0] = 2;
    return this;
  }

  WireWriter flag(boolean value) {
    return number(value ? 1 : 0);
  }

  WireWriter bytes(byte[] value) {
    number(value.length);
    for (byte each : value) {
      put(each);
    }
    return this;
  }

  WireWriter text(String value) {
    return bytes(value.getBytes(StandardCharsets.UTF_8));
  }

  WireWriter duration(Duration value) {
    return number(value.toNanos());
  }

  WireWriter textMap(Map<String, String> values) {
    return list(values.entrySet(), entry -> text(entry.getKey()).text(entry.getValue()));
  }

  WireWriter numbers(List<Integer> values) {
    number(values.size());
    for (int value : values) {
      number(value);
    }
    return this;
  }

  <T> WireWriter list(Collection<T> items, Consumer<T> write) {
    number(items.size());
    items.forEach(write);
    return this;
  }

  <T> WireWriter optional(@Nullable T item, Consumer<T> write) {
    flag(item != null);
    if (item != null) {
      write.accept(item);
    }
    return this;
  }

  byte[] toArray() {
    return Arrays.copyOf(bytes, size);
  }

  private void put(byte value) {
    if (size == bytes.length) {
      bytes = Arrays.copyOf(bytes, 2 * size);
    }
    bytes[size++] = value;
  }
}
