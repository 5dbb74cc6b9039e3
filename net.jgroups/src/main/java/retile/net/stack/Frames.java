package retile.net.stack;

import java.nio.ByteBuffer;
import java.util.function.Consumer;
import org.jgroups.BytesMessage;
import org.jgroups.Message;
import org.jgroups.protocols.FragHeader;
import org.jspecify.annotations.Nullable;
import retile.api.net.Drop;
import retile.api.net.Endpoint;
import retile.net.auth.DatagramAuthenticator;

/**
 * A JGroups message as a datagram's payload: the number of fragments and, if there are several,
 * this one's index and the message's number; then the bytes.
 *
 * <p>JGroups' own encoding lets a sender name classes and ask for Java deserialization, and changes
 * with each minor release. This one does neither.
 */
final class Frames {
  static final int FRAGMENT_BYTES =
      DatagramAuthenticator.PAYLOAD_LIMIT - 2 * Character.BYTES - Long.BYTES;
  private static final int MOST_FRAGMENTS = Endpoint.MESSAGE_LIMIT / FRAGMENT_BYTES + 1;

  private Frames() {}

  static byte[] encode(Message message) {
    FragHeader part = message.getHeader(Fragments.ID);
    int headerBytes =
        part == null ? Character.BYTES : DatagramAuthenticator.PAYLOAD_LIMIT - FRAGMENT_BYTES;
    ByteBuffer out = ByteBuffer.allocate(headerBytes + message.getLength());
    if (part == null) {
      out.putChar((char) 1);
    } else {
      out.putChar((char) part.num_frags).putChar((char) part.frag_id).putLong(part.id);
    }
    return out.put(message.getArray(), message.getOffset(), message.getLength()).array();
  }

  /** Returns null, after reporting the drop, for what {@link #encode} cannot have made. */
  static @Nullable Message decode(ByteBuffer in, Consumer<Drop> onDrop) {
    int count = in.remaining() < Character.BYTES ? 0 : in.getChar();
    int index = count > 1 && in.remaining() > Character.BYTES + Long.BYTES ? in.getChar() : -1;
    if (count > MOST_FRAGMENTS || (count != 1 && (index < 0 || index >= count))) {
      onDrop.accept(count > MOST_FRAGMENTS ? Drop.OVERSIZED : Drop.MALFORMED);
      return null;
    }
    Message message = new BytesMessage();
    if (count > 1) {
      message.putHeader(Fragments.ID, new FragHeader(in.getLong(), index, count));
    }
    byte[] bytes = new byte[in.remaining()];
    in.get(bytes);
    return message.setArray(bytes, 0, bytes.length);
  }
}
