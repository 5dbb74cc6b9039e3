package retile.cluster.deploy;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Comparator;
import java.util.HexFormat;
import retile.cluster.request.RequestReader;
import retile.cluster.request.RequestWriter;

/**
 * What an operator has decided for one bundle.
 *
 * @param name the bundle's symbolic name
 * @param revision of two releases of a name, the higher holds
 * @param digest the SHA-256 of its jar; empty if the bundle is undeployed
 */
public record BundleRelease(String name, long revision, String digest) {
  public static final Comparator<BundleRelease> ORDER =
      Comparator.comparingLong(BundleRelease::revision).thenComparing(BundleRelease::digest);

  /** Refuses what could not be a file's name. */
  public BundleRelease {
    if (!BundleJar.isName(name) || revision < 1 || !digest.matches("([0-9a-f]{64})?")) {
      throw new IllegalArgumentException("not a release");
    }
  }

  public static BundleRelease read(RequestReader in) {
    return new BundleRelease(in.text(), in.number(), in.text());
  }

  public RequestWriter write(RequestWriter out) {
    return out.text(name).number(revision).text(digest);
  }

  public boolean isRemoval() {
    return digest.isEmpty();
  }

  public static String digestOf(Path jar) throws IOException {
    try (DigestInputStream in =
        new DigestInputStream(Files.newInputStream(jar), MessageDigest.getInstance("SHA-256"))) {
      in.transferTo(OutputStream.nullOutputStream());
      return HexFormat.of().formatHex(in.getMessageDigest().digest());
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every Java has SHA-256", e);
    }
  }
}
