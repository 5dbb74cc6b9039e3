package retile.net.auth;

import java.nio.ByteBuffer;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The start of a datagram, which is authenticated but not encrypted.
 *
 * <p>A preamble with nothing after it is a <i>key hint</i>. It answers a datagram whose key the
 * sender does not accept, names the sender's own key, and has that datagram's salt.
 *
 * @param version the wire version of the payload
 * @param from the sender's index
 * @param series that of the sender's keys
 * @param rank that of the key which it used
 * @param salt 128 bits, drawn at random when the sender started
 * @param sequence grows with each datagram that the sender encrypts, and is the cipher's nonce
 */
record Preamble(int version, int from, int series, long rank, UUID salt, long sequence) {
  static final int BYTES = 40;
  static final byte MAGIC = 'R';

  /** Tells one run of a peer from another. */
  long bootId() {
    return salt.getMostSignificantBits();
  }

  void writeTo(ByteBuffer out) {
    out.put(MAGIC).put((byte) version).putChar((char) from).putInt(series).putLong(rank);
    out.putLong(salt.getMostSignificantBits())
        .putLong(salt.getLeastSignificantBits())
        .putLong(sequence);
  }

  /** Returns null for another format. */
  static @Nullable Preamble read(byte[] datagram) {
    ByteBuffer in = ByteBuffer.wrap(datagram);
    if (datagram.length < BYTES || in.get() != MAGIC) {
      return null;
    }
    return new Preamble(
        Byte.toUnsignedInt(in.get()),
        in.getChar(),
        in.getInt(),
        in.getLong(),
        new UUID(in.getLong(), in.getLong()),
        in.getLong());
  }
}
