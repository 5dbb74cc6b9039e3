package retile.api.log;

import org.osgi.annotation.versioning.ProviderType;

/** Keeps what the nodes on one tile write. */
@ProviderType
public interface LogSink {
  /** Adds a line, without its end. It never blocks, and is safe from any thread. */
  void append(String instance, String node, String line);
}
