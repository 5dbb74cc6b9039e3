package retile.net.auth;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * What precedes a datagram's payload, and is encrypted with it.
 *
 * @param type what the datagram is for
 * @param spoken the sender's wire versions
 * @param fingerprint the sender's system
 * @param to the receiver's index
 * @param counter grows with each datagram to one peer; an answer echoes it
 * @param nonce what the receiver last asked for; in a challenge, what the sender asks for
 */
record Header(Type type, WireVersions spoken, long fingerprint, int to, long counter, long nonce) {
  static final int BYTES = 29;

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
    out.put(type.code).put((byte) spoken.lowest()).put((byte) spoken.highest());
    out.putLong(fingerprint).putChar((char) to).putLong(counter).putLong(nonce);
  }

  /** Returns null for an unknown type. At least {@link #BYTES} must remain. */
  static @Nullable Header read(ByteBuffer in) {
    byte code = in.get();
    WireVersions spoken =
        new WireVersions(Byte.toUnsignedInt(in.get()), Byte.toUnsignedInt(in.get()));
    for (Type type : Type.values()) {
      if (type.code == code) {
        return new Header(type, spoken, in.getLong(), in.getChar(), in.getLong(), in.getLong());
      }
    }
    return null;
  }
}
