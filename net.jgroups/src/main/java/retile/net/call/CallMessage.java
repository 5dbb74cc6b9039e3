package retile.net.call;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * One message of a call. The caller sends one and waits for one, so a bulk transfer never has more
 * than a chunk in flight, and cannot crowd out heartbeats.
 *
 * @param step what it says
 * @param call drawn at random by the caller
 * @param total the length of the request or reply; in a {@link CallStep#PULL}, of the chunk wanted
 * @param offset where the chunk starts; in a {@link CallStep#GOT}, how much has arrived
 * @param chunk some of the request or reply
 */
record CallMessage(CallStep step, long call, int total, int offset, ByteBuffer chunk) {
  static final int LARGEST_CHUNK = 16 << 10;
  private static final int HEADER_BYTES = 1 + Long.BYTES + 2 * Integer.BYTES;

  enum CallStep {
    /** Some of the request: the length of its kind, the kind, and the body. */
    PUSH('p'),
    /** Asks for some of the reply. */
    PULL('l'),
    /** The caller needs the reply no longer. */
    DONE('d'),
    /** How much of the request has arrived. If it is all, the reply is not ready. */
    GOT('G'),
    REPLY('R'),
    /** A reply that is the reason for a refusal. */
    REFUSAL('F'),
    /** The process knows no such call, as after a restart. */
    UNKNOWN('U');

    private final byte code;

    CallStep(char code) {
      this.code = (byte) code;
    }

    boolean isFromCaller() {
      return this == PUSH || this == PULL || this == DONE;
    }
  }

  static CallMessage of(CallStep step, long call, int total, int offset) {
    return new CallMessage(step, call, total, offset, ByteBuffer.allocate(0));
  }

  static CallMessage slice(CallStep step, long call, byte[] whole, int offset, int most) {
    int length = Math.min(Math.min(most, LARGEST_CHUNK), whole.length - offset);
    return new CallMessage(
        step, call, whole.length, offset, ByteBuffer.wrap(whole, offset, length).slice());
  }

  int length() {
    return chunk.remaining();
  }

  void copyInto(byte[] whole) {
    chunk.duplicate().get(whole, offset, length());
  }

  byte[] encode() {
    ByteBuffer out = ByteBuffer.allocate(HEADER_BYTES + length());
    return out.put(step.code)
        .putLong(call)
        .putInt(total)
        .putInt(offset)
        .put(chunk.duplicate())
        .array();
  }

  /** Returns null for anything but a part whose chunk lies within its total. */
  static @Nullable CallMessage decode(byte[] bytes) {
    for (CallStep step : CallStep.values()) {
      if (bytes.length >= HEADER_BYTES && bytes[0] == step.code) {
        ByteBuffer in = ByteBuffer.wrap(bytes, 1, bytes.length - 1);
        CallMessage part =
            new CallMessage(step, in.getLong(), in.getInt(), in.getInt(), in.slice());
        boolean fits = step == CallStep.PULL || (long) part.offset + part.length() <= part.total;
        return fits && part.offset >= 0 && part.total >= 0 ? part : null;
      }
    }
    return null;
  }
}
