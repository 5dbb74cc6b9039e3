package retile.tile.wire;

import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads what {@link WireWriter} wrote, and never allocates more than the input's length justifies.
 */
final class WireReader {
  /** Reads one item. */
  interface Item<T> {
    T read() throws MalformedException;
  }

  private final byte[] bytes;
  private int next;

  WireReader(byte[] bytes) {
    this.bytes = bytes;
  }

  long number() throws MalformedException {
    long value = 0;
    for (int shift = 0; shift < Long.SIZE && next < bytes.length; shift += 7) {
      byte each = bytes[next++];
      value |= (each & 0x7FL) << shift;
      if (each >= 0) {
        return value;
      }
    }
    throw new MalformedException("a number is cut short");
  }

  int below(int bound) throws MalformedException {
    long value = number();
    if (value < 0 || value >= bound) {
      throw new MalformedException(value + " is out of range");
    }
    return (int) value;
  }

  boolean flag() throws MalformedException {
    return below(2) == 1;
  }

  byte[] bytes() throws MalformedException {
    int length = below(bytes.length - next);
    if (length > bytes.length - next) {
      throw new MalformedException("a text is cut short");
    }
    next += length;
    return Arrays.copyOfRange(bytes, next - length, next);
  }

  String text() throws MalformedException {
    return new String(bytes(), StandardCharsets.UTF_8);
  }

  List<Integer> numbersBelow(int bound) throws MalformedException {
    return list(() -> below(bound));
  }

  <T> List<T> list(Item<T> item) throws MalformedException {
    int count = below(bytes.length - next);
    if (count == 0) {
      return List.of();
    }
    List<T> items = new ArrayList<>(count);
    for (int i = 0; i < count; i++) {
      items.add(item.read());
    }
    return items;
  }

  <T> @Nullable T optional(Item<T> item) throws MalformedException {
    return flag() ? item.read() : null;
  }

  boolean hasMore() {
    return next < bytes.length;
  }

  void end() throws MalformedException {
    if (hasMore()) {
      throw new MalformedException("bytes are left over");
    }
  }

  Duration duration() throws MalformedException {
    return Duration.ofNanos(number());
  }

  Map<String, String> textMap() throws MalformedException {
    Map<String, String> values = new LinkedHashMap<>();
    list(() -> Map.entry(text(), text()))
        .forEach(entry -> values.put(entry.getKey(), entry.getValue()));
    return values;
  }
}
