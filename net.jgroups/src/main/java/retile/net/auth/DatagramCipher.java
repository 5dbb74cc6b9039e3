package retile.net.auth;

import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.InvalidKeyException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.random.RandomGenerator;
import javax.crypto.AEADBadTagException;
import javax.crypto.Cipher;
import javax.crypto.Mac;
import javax.crypto.SecretKey;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;
import retile.api.net.TrafficKeys;

/**
 * Encrypts and decrypts one endpoint's datagrams with ChaCha20-Poly1305, which needs no AES
 * instructions. One thread at a time.
 *
 * <p>No datagram is encrypted with a cluster's key itself. Each run of each peer derives a key of
 * its own from that and a random salt, and counts its nonces from 1. So no nonce is used twice with
 * one key, whatever the disk and the clock say.
 */
final class DatagramCipher {
  static final int TAG_BYTES = 16;

  private static final int NONCE_BYTES = 12;
  private static final int MOST_SENDERS = 1024;

  private record SenderKeyId(long rank, UUID salt) {}

  private final int self;
  private final UUID salt;
  private final Cipher encrypting = newCipher();
  private final Map<SenderKeyId, SecretKey> senderKeys = new LinkedHashMap<>(16, 0.75f, true);
  private Cipher decrypting = newCipher();
  private TrafficKeys keys;
  private long sequence;

  DatagramCipher(TrafficKeys keys, int self, RandomGenerator random) {
    this.keys = keys;
    this.self = self;
    salt = new UUID(random.nextLong(), random.nextLong());
  }

  long bootId() {
    return salt.getMostSignificantBits();
  }

  TrafficKeys keys() {
    return keys;
  }

  void setKeys(TrafficKeys next) {
    keys = next;
    senderKeys.clear();
  }

  boolean hasKeyOf(Preamble preamble) {
    return preamble.series() == keys.series() && keys.accepted().containsKey(preamble.rank());
  }

  /** Returns a datagram under the key of a rank, or under the sending key if that one is gone. */
  byte[] seal(int version, long rank, Header header, byte[] payload) {
    long used = keys.accepted().containsKey(rank) ? rank : keys.sending();
    Preamble preamble = new Preamble(version, self, keys.series(), used, salt, ++sequence);
    int length = Header.BYTES + payload.length;
    byte[] datagram = new byte[Preamble.BYTES + length + TAG_BYTES];
    ByteBuffer out = ByteBuffer.wrap(datagram);
    preamble.writeTo(out);
    header.writeTo(out);
    out.put(payload);
    try {
      SecretKey key = keyOf(preamble);
      remember(preamble, key);
      encrypting.init(Cipher.ENCRYPT_MODE, key, nonceOf(preamble));
      encrypting.updateAAD(datagram, 0, Preamble.BYTES);
      encrypting.doFinal(datagram, Preamble.BYTES, length, datagram, Preamble.BYTES);
      return datagram;
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("a datagram cannot be encrypted", e);
    }
  }

  /** Returns the header and payload, or null if they are not authentic. Needs {@link #hasKeyOf}. */
  @Nullable ByteBuffer open(Preamble preamble, byte[] datagram) {
    try {
      SecretKey key = keyOf(preamble);
      try {
        decrypting.init(Cipher.DECRYPT_MODE, key, nonceOf(preamble));
      } catch (InvalidKeyException repeated) {
        // Java 17 refuses the same key and nonce twice in a row, even to decrypt a duplicate.
        decrypting = newCipher();
        decrypting.init(Cipher.DECRYPT_MODE, key, nonceOf(preamble));
      }
      decrypting.updateAAD(datagram, 0, Preamble.BYTES);
      byte[] plain = decrypting.doFinal(datagram, Preamble.BYTES, datagram.length - Preamble.BYTES);
      remember(preamble, key);
      return ByteBuffer.wrap(plain);
    } catch (AEADBadTagException forged) {
      return null;
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("a datagram cannot be decrypted", e);
    }
  }

  /** Returns the key hint that answers a datagram. */
  byte[] hintFor(Preamble refused) {
    ByteBuffer out = ByteBuffer.allocate(Preamble.BYTES);
    new Preamble(refused.version(), self, keys.series(), keys.sending(), refused.salt(), 0)
        .writeTo(out);
    return out.array();
  }

  boolean isAnsweredBy(Preamble hint) {
    return hint.salt().equals(salt);
  }

  static byte[] hmac(SecretKey key, byte[] bytes, int length) {
    try {
      Mac mac = Mac.getInstance("HmacSHA256");
      mac.init(key);
      mac.update(bytes, 0, length);
      return mac.doFinal();
    } catch (GeneralSecurityException e) {
      throw new IllegalArgumentException("the key cannot be used for HMAC-SHA-256", e);
    }
  }

  private SecretKey keyOf(Preamble preamble) {
    SecretKey known = senderKeys.get(new SenderKeyId(preamble.rank(), preamble.salt()));
    if (known != null) {
      return known;
    }
    // The first byte keeps this apart from the tags of version 1, whose input begins with the
    // magic.
    byte[] input =
        ByteBuffer.allocate(1 + 2 * Long.BYTES)
            .put((byte) 'K')
            .putLong(preamble.salt().getMostSignificantBits())
            .putLong(preamble.salt().getLeastSignificantBits())
            .array();
    SecretKey shared = Objects.requireNonNull(keys.accepted().get(preamble.rank()));
    return new SecretKeySpec(hmac(shared, input, input.length), "ChaCha20");
  }

  private void remember(Preamble preamble, SecretKey key) {
    senderKeys.put(new SenderKeyId(preamble.rank(), preamble.salt()), key);
    if (senderKeys.size() > MOST_SENDERS) {
      senderKeys.remove(senderKeys.keySet().iterator().next());
    }
  }

  private static IvParameterSpec nonceOf(Preamble preamble) {
    return new IvParameterSpec(
        ByteBuffer.allocate(NONCE_BYTES).putLong(preamble.sequence()).array());
  }

  private static Cipher newCipher() {
    try {
      return Cipher.getInstance("ChaCha20-Poly1305");
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("this Java has no ChaCha20-Poly1305", e);
    }
  }
}
