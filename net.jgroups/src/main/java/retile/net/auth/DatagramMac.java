package retile.net.auth;

import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.Arrays;
import javax.crypto.Mac;
import javax.crypto.SecretKey;

/** Ends each datagram with the first half of its HMAC-SHA-256. One thread at a time. */
final class DatagramMac {
  static final int BYTES = 16;

  private final Mac mac;

  DatagramMac(SecretKey key) {
    try {
      mac = Mac.getInstance("HmacSHA256");
      mac.init(key);
    } catch (GeneralSecurityException e) {
      throw new IllegalArgumentException("the key cannot be used for HMAC-SHA-256", e);
    }
  }

  byte[] sign(Header header, byte[] payload) {
    byte[] datagram = new byte[Header.BYTES + payload.length + BYTES];
    ByteBuffer out = ByteBuffer.wrap(datagram);
    header.writeTo(out);
    out.put(payload).put(tag(datagram, datagram.length - BYTES));
    return datagram;
  }

  boolean verify(byte[] datagram) {
    int end = datagram.length - BYTES;
    return MessageDigest.isEqual(
        tag(datagram, end), Arrays.copyOfRange(datagram, end, end + BYTES));
  }

  private byte[] tag(byte[] datagram, int length) {
    mac.update(datagram, 0, length);
    return Arrays.copyOf(mac.doFinal(), BYTES);
  }
}
