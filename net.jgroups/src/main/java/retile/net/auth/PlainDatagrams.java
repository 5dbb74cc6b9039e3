package retile.net.auth;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.OptionalInt;
import javax.crypto.SecretKey;

/**
 * As much of wire version 1, which was signed but not encrypted, as it takes to tell that a peer
 * still speaks it. No payload is ever sent or read in it.
 */
final class PlainDatagrams {
  static final int VERSION = 1;

  private static final int HEADER_BYTES = 39;
  private static final int TAG_BYTES = 16;
  private static final int FROM_AT = 11;
  private static final int NONCE_AT = 31;

  /** No peer of version 1 sends this nonce. */
  private static final long ONLY_ASKING = -1;

  private PlainDatagrams() {}

  /** Returns an operator's request for a nonce, which only a process of version 1 answers. */
  static byte[] question(SecretKey key, long fingerprint, int to, long bootId) {
    ByteBuffer out = ByteBuffer.allocate(HEADER_BYTES + TAG_BYTES);
    out.put(Preamble.MAGIC).put((byte) VERSION).put((byte) 'H').putLong(fingerprint);
    out.putChar((char) RemotePeer.CLIENT)
        .putChar((char) to)
        .putLong(bootId)
        .putLong(1)
        .putLong(ONLY_ASKING);
    return out.put(DatagramCipher.hmac(key, out.array(), HEADER_BYTES), 0, TAG_BYTES).array();
  }

  static boolean isQuestion(byte[] datagram) {
    return ByteBuffer.wrap(datagram).getLong(NONCE_AT) == ONLY_ASKING;
  }

  /** Returns the sender's index, if the datagram is signed with a key. */
  static OptionalInt senderOf(byte[] datagram, SecretKey key) {
    int end = datagram.length - TAG_BYTES;
    boolean signed =
        end >= HEADER_BYTES
            && MessageDigest.isEqual(
                Arrays.copyOf(DatagramCipher.hmac(key, datagram, end), TAG_BYTES),
                Arrays.copyOfRange(datagram, end, datagram.length));
    return signed
        ? OptionalInt.of(ByteBuffer.wrap(datagram).getChar(FROM_AT))
        : OptionalInt.empty();
  }
}
