package retile.program.socket;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;

/** Lets programs {@code import retile} with nothing installed. */
public final class PythonClient {
  private static final String FILE = "retile.py";

  private PythonClient() {}

  /**
   * Makes sure that a folder holds this bundle's client, and adds the folder to the end of {@code
   * PYTHONPATH}.
   *
   * @param folder a folder for the client alone, which the programs of a tile may share
   */
  public static void provide(Path folder, Map<String, String> environment) throws IOException {
    install(folder.resolve(FILE));
    String own = environment.getOrDefault("PYTHONPATH", "");
    environment.put(
        "PYTHONPATH", (own.isEmpty() ? "" : own + File.pathSeparator) + folder.toAbsolutePath());
  }

  private static synchronized void install(Path file) throws IOException {
    byte[] client;
    try (InputStream in = PythonClient.class.getResourceAsStream(FILE)) {
      client = Objects.requireNonNull(in, "the bundle has no " + FILE).readAllBytes();
    }
    if (!Files.isRegularFile(file) || !Arrays.equals(client, Files.readAllBytes(file))) {
      // Another program may be importing it at this moment.
      Path next = file.resolveSibling(FILE + ".new");
      Files.createDirectories(file.toAbsolutePath().resolve("..").normalize());
      Files.move(Files.write(next, client), file, StandardCopyOption.ATOMIC_MOVE);
    }
  }
}
