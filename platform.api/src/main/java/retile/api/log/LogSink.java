package retile.api.log;

import org.osgi.annotation.versioning.ProviderType;

/** Keeps what the nodes on one tile write. */
@ProviderType
public interface LogSink {
  /**
   * The field of a {@code log} event that repeats a line which was given to {@link #append}. It
   * says what wrote the line. Any other event about a node is added to the log by the host.
   */
  String SOURCE = "source";

  /** Adds a line, without its end. It never blocks, and is safe from any thread. */
  void append(String instance, String node, String line);
}
