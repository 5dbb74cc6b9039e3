package retile.system.web;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;

/** A {@code retile} process, for the console whose address it prints. */
final class ConsoleProcess implements AutoCloseable {
  private static final Pattern ADDRESS = Pattern.compile("(http://[^\\s\"]+)[\n\"]");

  private final Path log;
  private final Process process;

  ConsoleProcess(Path folder, String... arguments) throws IOException {
    log = Files.createTempFile(folder, "retile", ".log");
    List<String> command = new ArrayList<>(List.of(arguments));
    command.add(0, Path.of("..", "retile").toAbsolutePath().toString());
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile());
    // A rebuild would replace the jars under the tests.
    builder.environment().put("RETILE_NO_BUILD", "1");
    builder.environment().put("RETILE_JAVA_OPTS", "-Dretile.no-warm-up=true");
    process = builder.start();
  }

  URI page() {
    await()
        .atMost(Http.PATIENCE)
        .until(() -> ADDRESS.matcher(output()).find() || !process.isAlive());
    assertTrue(process.isAlive(), this::output);
    return URI.create(ADDRESS.matcher(output()).results().findFirst().orElseThrow().group(1));
  }

  int exitStatus() throws InterruptedException {
    assertTrue(process.waitFor(Http.PATIENCE.toSeconds(), TimeUnit.SECONDS), this::output);
    return process.exitValue();
  }

  String output() {
    try {
      return Files.readString(log);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() throws InterruptedException {
    process.destroy();
    if (!process.waitFor(Http.PATIENCE.toSeconds(), TimeUnit.SECONDS)) {
      process.destroyForcibly().waitFor();
    }
  }
}
