package retile.cluster.key;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.MessageDigest;
import java.security.spec.X509EncodedKeySpec;
import java.util.Arrays;
import javax.crypto.Cipher;
import javax.crypto.KeyAgreement;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import retile.cluster.folder.KeyRing;
import retile.cluster.request.RequestReader;
import retile.cluster.request.RequestWriter;
import retile.file.InputException;

/**
 * The request that gives one process a ring. It is encrypted under an X25519 exchange whose two key
 * pairs are used once, so a listener who has the cluster's key cannot read it.
 */
final class SealedRing {
  /** The reply is a {@link KeyState}, and follows the writing. */
  static final String KIND = "key-update";

  private static final String CURVE = "X25519";

  private final byte[] receiver;
  private final byte[] sender;
  private final byte[] content;

  private SealedRing(byte[] receiver, byte[] sender, byte[] content) {
    this.receiver = receiver;
    this.sender = sender;
    this.content = content;
  }

  static KeyPair newPair() throws IOException {
    try {
      return KeyPairGenerator.getInstance(CURVE).generateKeyPair();
    } catch (GeneralSecurityException e) {
      throw new IOException("this Java has no " + CURVE, e);
    }
  }

  /** Seals a ring for the holder of a public key. */
  static SealedRing of(KeyRing ring, byte[] receiver) throws IOException {
    KeyPair own = newPair();
    byte[] sender = own.getPublic().getEncoded();
    SealedRing plain =
        new SealedRing(receiver, sender, ring.toText().getBytes(StandardCharsets.UTF_8));
    return new SealedRing(receiver, sender, plain.crypt(Cipher.ENCRYPT_MODE, own, receiver));
  }

  static SealedRing decode(byte[] bytes) throws IOException {
    return RequestReader.read(bytes, in -> new SealedRing(in.bytes(), in.bytes(), in.bytes()));
  }

  byte[] encode() {
    return new RequestWriter().bytes(receiver).bytes(sender).bytes(content).toArray();
  }

  boolean isFor(KeyPair pair) {
    return Arrays.equals(receiver, pair.getPublic().getEncoded());
  }

  KeyRing open(KeyPair own) throws IOException {
    try {
      return KeyRing.parse(
          "the request",
          new String(crypt(Cipher.DECRYPT_MODE, own, sender), StandardCharsets.UTF_8));
    } catch (InputException e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  private byte[] crypt(int mode, KeyPair own, byte[] theirs) throws IOException {
    try {
      KeyAgreement agreement = KeyAgreement.getInstance(CURVE);
      agreement.init(own.getPrivate());
      agreement.doPhase(
          KeyFactory.getInstance(CURVE).generatePublic(new X509EncodedKeySpec(theirs)), true);
      MessageDigest hash = MessageDigest.getInstance("SHA-256");
      hash.update(agreement.generateSecret());
      hash.update(receiver);
      Cipher cipher = Cipher.getInstance("ChaCha20-Poly1305");
      // The key encrypts one message, so the nonce can be zero.
      cipher.init(
          mode,
          new SecretKeySpec(hash.digest(sender), "ChaCha20"),
          new IvParameterSpec(new byte[12]));
      return cipher.doFinal(content);
    } catch (GeneralSecurityException e) {
      throw new IOException("the key exchange has failed: " + e.getMessage(), e);
    }
  }
}
