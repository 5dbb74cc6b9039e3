package retile.net.call;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One datagram of a call. It stands for JGroups' own encoding, which can name classes.
 *
 * @param type what it says
 * @param fromCaller its direction, since a process may ask itself
 * @param call drawn at random by the caller
 * @param seqno UNICAST3's number of a message, from 1
 * @param stamp the sender's clock in data, which an acknowledgement gives back
 * @param payload depends on the type
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record Segment(
    SegmentType type, boolean fromCaller, long call, int seqno, int stamp, byte[] payload) {
  static final int HEADER_BYTES = 1 + Long.BYTES + 2 * Integer.BYTES;

  /** Its code is the first byte, plus 1 from the caller. */
  enum SegmentType {
    DATA(0),
    ACK(2),
    /** Asks for messages again. The payload has a bit for each, from the number on. */
    MISSING(4),
    /** Asks whether a call still lasts, or says that it does. Its number is 0 before any answer. */
    PING(6),
    /** The sender has no such call, or no longer. */
    END(8);

    private final int code;

    SegmentType(int code) {
      this.code = code;
    }
  }

  /** Returns one without a payload. */
  static Segment of(SegmentType type, boolean fromCaller, long call, int seqno) {
    return new Segment(type, fromCaller, call, seqno, 0, new byte[0]);
  }

  byte[] encode() {
    ByteBuffer out = ByteBuffer.allocate(HEADER_BYTES + payload.length);
    out.put((byte) (type.code + (fromCaller ? 1 : 0)));
    return out.putLong(call).putInt(seqno).putInt(stamp).put(payload).array();
  }

  /** Returns null for what {@link #encode} cannot have made. */
  static @Nullable Segment decode(byte[] bytes) {
    for (SegmentType type : SegmentType.values()) {
      if (bytes.length >= HEADER_BYTES && (bytes[0] & ~1) == type.code) {
        ByteBuffer in = ByteBuffer.wrap(bytes, 1, HEADER_BYTES - 1);
        byte[] payload = Arrays.copyOfRange(bytes, HEADER_BYTES, bytes.length);
        return new Segment(
            type, bytes[0] != type.code, in.getLong(), in.getInt(), in.getInt(), payload);
      }
    }
    return null;
  }
}
