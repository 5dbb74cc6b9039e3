package retile.net.auth;

import java.net.SocketAddress;
import java.nio.ByteBuffer;
import retile.tile.wire.Envelope;

/**
 * A datagram that a holder of the key has made, though perhaps long ago.
 *
 * @param origin where it came from
 * @param envelope its start
 * @param header decrypted
 * @param payload decrypted
 */
record OpenedDatagram(SocketAddress origin, Envelope envelope, Header header, ByteBuffer payload) {
  int from() {
    return envelope.from();
  }

  long bootId() {
    return envelope.bootId();
  }

  RemotePeer sender() {
    return RemotePeer.of(from(), bootId());
  }
}
