package retile.net.auth;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * What precedes a datagram's payload.
 *
 * @param type what the datagram is for
 * @param fingerprint the sender's system
 * @param from the sender's index
 * @param to the receiver's index
 * @param bootId drawn at random when the sender started
 * @param counter grows with each datagram to one peer; an answer echoes it
 * @param nonce what the receiver last asked for; in a challenge, what the sender asks for
 */
record Header(
    Type type, long fingerprint, int from, int to, long bootId, long counter, long nonce) {
  static final int BYTES = 39;
  private static final short MAGIC_AND_VERSION = ('R' << 8) | 1;

  enum Type {
    /** Asks for a nonce. */
    HELLO('H'),
    /** Gives a nonce. The payload is the boot ID that it is meant for. */
    CHALLENGE('C'),
    DATA('D'),
    /**
     * Tells a process that it is not alone under its name. The payload is the boot ID that it is
     * meant for, and the addresses as text.
     */
    NAME_TAKEN('N');

    private final byte code;

    Type(char code) {
      this.code = (byte) code;
    }
  }

  void writeTo(ByteBuffer out) {
    out.putShort(MAGIC_AND_VERSION).put(type.code).putLong(fingerprint);
    out.putChar((char) from).putChar((char) to).putLong(bootId).putLong(counter).putLong(nonce);
  }

  /** Returns null for another format. At least {@link #BYTES} must remain. */
  static @Nullable Header read(ByteBuffer in) {
    if (in.getShort() == MAGIC_AND_VERSION) {
      byte code = in.get();
      for (Type type : Type.values()) {
        if (type.code == code) {
          return new Header(
              type,
              in.getLong(),
              in.getChar(),
              in.getChar(),
              in.getLong(),
              in.getLong(),
              in.getLong());
        }
      }
    }
    return null;
  }
}
