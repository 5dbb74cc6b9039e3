package retile.cluster.folder;

import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.util.HexFormat;
import javax.crypto.Mac;
import javax.crypto.SecretKey;
import javax.crypto.spec.SecretKeySpec;

/** A secret that a cluster's peers and operators share. */
final class ClusterKey {
  private static final String ALGORITHM = "HmacSHA256";
  private static final int BYTES = 32;

  private final byte[] secret;

  private ClusterKey(byte[] secret) {
    this.secret = secret;
  }

  static ClusterKey random() {
    return new ClusterKey(randomBytes(BYTES));
  }

  /** Returns a name for a cluster or a generation that no other has. */
  static String randomId() {
    return HexFormat.of().formatHex(randomBytes(16));
  }

  static ClusterKey parse(String digits) {
    return new ClusterKey(HexFormat.of().parseHex(digits));
  }

  String digits() {
    return HexFormat.of().formatHex(secret);
  }

  /** Returns the next generation's key. Each node derives it, so no key crosses the network. */
  ClusterKey next(String generationId) {
    return new ClusterKey(derive("generation " + generationId));
  }

  String check() {
    return HexFormat.of().formatHex(derive("check"), 0, 8);
  }

  SecretKey forTraffic() {
    return new SecretKeySpec(derive("traffic"), ALGORITHM);
  }

  private byte[] derive(String purpose) {
    try {
      Mac mac = Mac.getInstance(ALGORITHM);
      mac.init(new SecretKeySpec(secret, ALGORITHM));
      return mac.doFinal(purpose.getBytes(StandardCharsets.UTF_8));
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("every Java has " + ALGORITHM, e);
    }
  }

  private static byte[] randomBytes(int count) {
    byte[] bytes = new byte[count];
    new SecureRandom().nextBytes(bytes);
    return bytes;
  }
}
