package retile.api.model;

import java.time.Duration;
import java.util.List;
import java.util.Map;

/**
 * A program that each node of an application runs, in place of a component.
 *
 * @param command the executable and its arguments, which no shell sees
 * @param env what is added to its environment
 * @param grace the time between SIGTERM and SIGKILL
 * @param cleanup a command that is run each time the program has ended, or else empty
 */
public record Program(
    List<String> command, Map<String, String> env, Duration grace, List<String> cleanup) {
  /** The {@link #grace} of a program that gives none. */
  public static final Duration DEFAULT_GRACE = Duration.ofSeconds(5);

  /** A {@link #cleanup} that takes longer is killed. */
  public static final Duration CLEANUP_LIMIT = Duration.ofSeconds(5);

  /** Copies the collections. */
  public Program {
    command = List.copyOf(command);
    env = Frozen.map(env);
    cleanup = List.copyOf(cleanup);
    if (command.isEmpty() || grace.isNegative()) {
      throw new IllegalArgumentException("a program needs a command, and a grace of at least 0");
    }
  }

  /** Returns the program that runs a command, with all else at its default. */
  public static Program of(List<String> command) {
    return new Program(command, Map.of(), DEFAULT_GRACE, List.of());
  }

  /** Returns how long a stop may take: the grace, and the cleanup if there is one. */
  public Duration longestStop() {
    return cleanup.isEmpty() ? grace : grace.plus(CLEANUP_LIMIT);
  }

  /** Returns the command that has the shell run a line. */
  public static List<String> shell(String line) {
    return List.of("/bin/sh", "-c", line);
  }

  /** Leaves out the values of {@link #env}, which may be passwords. */
  @Override
  public String toString() {
    return "Program[command="
        + command
        + ", env="
        + env.keySet()
        + ", grace="
        + grace
        + ", cleanup="
        + cleanup
        + "]";
  }
}
