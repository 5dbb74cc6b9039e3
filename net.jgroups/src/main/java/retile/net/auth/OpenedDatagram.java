package retile.net.auth;

import java.net.SocketAddress;
import java.nio.ByteBuffer;

/**
 * A datagram that a holder of the key has made, though perhaps long ago.
 *
 * @param origin where it came from
 * @param preamble its start
 * @param header decrypted
 * @param payload decrypted
 */
record OpenedDatagram(SocketAddress origin, Preamble preamble, Header header, ByteBuffer payload) {
  int from() {
    return preamble.from();
  }

  long bootId() {
    return preamble.bootId();
  }

  RemotePeer sender() {
    return RemotePeer.of(from(), bootId());
  }
}
