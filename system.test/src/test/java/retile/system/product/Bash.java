package retile.system.product;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** A finished bash script, which ran with no input and with nothing of the build's environment. */
record Bash(int status, String out, String err) {
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  /** Runs a script that stops at its first failure. The arguments become $1, $2 and so on. */
  static Bash run(Path folder, String script, Object... arguments)
      throws IOException, InterruptedException {
    List<String> command =
        new ArrayList<>(List.of("bash", "-e", "-o", "pipefail", "-c", script, "bash"));
    Stream.of(arguments).map(Object::toString).forEach(command::add);
    Path out = Files.createTempFile("retile-test", ".out");
    Path err = Files.createTempFile("retile-test", ".err");
    ProcessBuilder builder =
        builder(folder, command)
            .redirectInput(new File("/dev/null"))
            .redirectOutput(out.toFile())
            .redirectError(err.toFile());
    Process process = builder.start();
    try {
      boolean ended = process.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS);
      assertTrue(ended, script + " did not end\n" + Files.readString(err));
      return new Bash(process.exitValue(), Files.readString(out), Files.readString(err));
    } finally {
      process.descendants().forEach(ProcessHandle::destroyForcibly);
      process.destroyForcibly();
      Files.delete(out);
      Files.delete(err);
    }
  }

  /** Prepares a command that has nothing of the build's environment. */
  static ProcessBuilder builder(Path folder, List<String> command) {
    ProcessBuilder builder = new ProcessBuilder(command).directory(folder.toFile());
    builder.environment().keySet().retainAll(Set.of("PATH", "HOME"));
    builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
    // A Maven that a script starts ends before the optimising compiler would pay for itself.
    String maven = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC";
    // It must use this build's repository, which has its plugins.
    if (System.getProperty("localRepository") != null) {
      maven += " -Dmaven.repo.local=" + System.getProperty("localRepository");
    }
    builder.environment().put("MAVEN_OPTS", maven);
    return builder;
  }

  /** Skips the test without the tool, except in CI, where the test then fails. */
  static void assumeInstalled(String tool) throws IOException, InterruptedException {
    boolean installed = run(Path.of("."), "command -v \"$1\"", tool).status == 0;
    assumeTrue(installed || "true".equals(System.getenv("CI")), tool + " is not installed");
  }

  /** Returns the output of a script that must have succeeded. */
  String done() {
    assertEquals(0, status, out + err);
    return out;
  }
}
