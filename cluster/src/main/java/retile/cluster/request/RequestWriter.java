package retile.cluster.request;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Collection;
import java.util.Optional;
import java.util.function.Consumer;

/** Writes values for an {@link RequestReader}, after the format's version. */
public final class RequestWriter {
  static final int VERSION = 1;

  private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();

  /** Starts a request or a reply. */
  public RequestWriter() {
    bytes.write(VERSION);
  }

  /** Adds a number. */
  public RequestWriter number(long value) {
    bytes.writeBytes(ByteBuffer.allocate(Long.BYTES).putLong(value).array());
    return this;
  }

  /** Adds a fraction. */
  public RequestWriter real(double value) {
    return number(Double.doubleToLongBits(value));
  }

  /** Adds a truth value. */
  public RequestWriter flag(boolean value) {
    bytes.write(value ? 1 : 0);
    return this;
  }

  /** Adds text. */
  public RequestWriter text(String value) {
    return bytes(value.getBytes(StandardCharsets.UTF_8));
  }

  /** Adds bytes. */
  public RequestWriter bytes(byte[] value) {
    count(value.length);
    bytes.writeBytes(value);
    return this;
  }

  /** Adds a list of texts. */
  public RequestWriter texts(Collection<String> values) {
    return list(values, this::text);
  }

  /** Adds a list, whose items {@code each} adds. */
  public <T> RequestWriter list(Collection<T> values, Consumer<T> each) {
    count(values.size());
    values.forEach(each);
    return this;
  }

  /** Adds a value that may be missing. */
  public <T> RequestWriter optional(Optional<T> value, Consumer<T> present) {
    flag(value.isPresent());
    value.ifPresent(present);
    return this;
  }

  /** Returns all that was added. */
  public byte[] toArray() {
    return bytes.toByteArray();
  }

  private void count(int count) {
    bytes.writeBytes(ByteBuffer.allocate(Integer.BYTES).putInt(count).array());
  }
}
