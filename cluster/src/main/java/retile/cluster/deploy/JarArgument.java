package retile.cluster.deploy;

import java.nio.file.Files;
import java.nio.file.Path;
import retile.file.InputException;

/** A bundle that a user names on the command line. */
public final class JarArgument {
  private JarArgument() {}

  /** Reads it whole, and throws {@link InputException} if it is missing, damaged or no bundle. */
  public static BundleJar read(Path jar) {
    if (!Files.isRegularFile(jar) || !Files.isReadable(jar)) {
      throw new InputException(
          jar + (Files.exists(jar) ? ": this is not a readable file" : ": no such file"));
    }
    try {
      return BundleJar.verify(jar);
    } catch (BundleRefusedException refusal) {
      throw new InputException(jar + ": " + refusal.getMessage());
    }
  }
}
