package retile.api.model;

import java.net.URI;
import java.time.Duration;
import java.util.List;
import org.osgi.annotation.versioning.ProviderType;

/**
 * How a tile finds out that a node is ready, and that it still works.
 *
 * @param probe what is checked
 * @param every the time between checks of a node that is ready
 * @param failures after so many failed checks in a row, such a node has failed
 * @param timeout a check that takes longer has failed
 * @param startUp a node that has passed no check after so long has failed
 */
public record Health(
    Probe probe, Duration every, int failures, Duration timeout, Duration startUp) {
  /** Refuses limits that nothing could meet. */
  public Health {
    if (failures < 1 || every.toMillis() < 1 || timeout.toMillis() < 1 || startUp.toMillis() < 1) {
      throw new IllegalArgumentException(
          "a health check needs 1 failure or more, and times of 1ms or more");
    }
  }

  /** Returns the check that uses a probe, with all else at its default. */
  public static Health of(Probe probe) {
    return new Health(
        probe, Duration.ofSeconds(1), 3, Duration.ofSeconds(2), Duration.ofSeconds(30));
  }

  /** One way to check a node. Later versions may add kinds. */
  @ProviderType
  public interface Probe {}

  /** Passes if a command exits with status 0. */
  public record CommandProbe(List<String> command) implements Probe {
    /** Copies the list. */
    public CommandProbe {
      command = List.copyOf(command);
      if (command.isEmpty()) {
        throw new IllegalArgumentException("a health check's command is empty");
      }
    }
  }

  /** Passes if a TCP port takes a connection. */
  public record TcpProbe(String host, int port) implements Probe {}

  /** Passes if a GET is answered with a status from 200 to 399. */
  public record HttpProbe(URI url) implements Probe {}

  /** Passes while the program says on its socket that it is ready. */
  public record SocketProbe() implements Probe {}
}
