package retile.cluster.request;

import java.io.IOException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import retile.file.InputException;

/**
 * Reads what a {@link RequestWriter} wrote. It allocates no more than the bytes that it was given.
 */
public final class RequestReader {
  private final ByteBuffer in;

  private RequestReader(byte[] bytes) {
    in = ByteBuffer.wrap(bytes);
  }

  /**
   * Reads a request or a reply. Bytes left over are ignored, so that a later release can add
   * fields.
   *
   * @throws IOException if it is malformed, or of another version
   */
  public static <T> T read(byte[] bytes, Function<RequestReader, T> reader) throws IOException {
    RequestReader unpacker = new RequestReader(bytes);
    try {
      byte version = unpacker.in.get();
      if (version != RequestWriter.VERSION) {
        throw new IOException(
            "a message has format "
                + version
                + ", and this release reads only "
                + RequestWriter.VERSION);
      }
      return reader.apply(unpacker);
    } catch (BufferUnderflowException | IllegalArgumentException | InputException e) {
      throw new IOException("a message is malformed", e);
    }
  }

  /** Reads a number. */
  public long number() {
    return in.getLong();
  }

  /** Reads a fraction. */
  public double real() {
    return in.getDouble();
  }

  /** Reads a truth value. */
  public boolean flag() {
    return in.get() != 0;
  }

  /** Reads text. */
  public String text() {
    return new String(bytes(), StandardCharsets.UTF_8);
  }

  /** Reads bytes. */
  public byte[] bytes() {
    byte[] value = new byte[count()];
    in.get(value);
    return value;
  }

  /** Reads a list of texts. */
  public List<String> texts() {
    return list(this::text);
  }

  /** Reads a list, whose items {@code each} reads. */
  public <T> List<T> list(Supplier<T> each) {
    List<T> values = new ArrayList<>();
    for (int left = count(); left > 0; left--) {
      values.add(each.get());
    }
    return List.copyOf(values);
  }

  /** Reads a list of names, each followed by what {@code value} reads. */
  public <T> Map<String, T> byName(Supplier<T> value) {
    Map<String, T> values = new LinkedHashMap<>();
    list(() -> Map.entry(text(), value.get()))
        .forEach(entry -> values.put(entry.getKey(), entry.getValue()));
    return values;
  }

  /** Reads a value that may be missing. */
  public <T> Optional<T> optional(Supplier<T> present) {
    return flag() ? Optional.of(present.get()) : Optional.empty();
  }

  private int count() {
    int count = in.getInt();
    if (count < 0 || count > in.remaining()) {
      throw new IllegalArgumentException("a count exceeds the bytes that are left");
    }
    return count;
  }
}
