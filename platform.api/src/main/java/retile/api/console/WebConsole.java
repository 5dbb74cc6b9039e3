package retile.api.console;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.Set;
import org.osgi.annotation.versioning.ProviderType;

/** Serves the web console, its metrics and its health route. Safe from any thread. */
@ProviderType
public interface WebConsole {
  /**
   * Shows a whole demo, and lets whoever has the token disturb it.
   *
   * @throws IOException if the address cannot be bound
   */
  Server serveDemo(Site site, Subject subject, Demo demo) throws IOException;

  /**
   * Shows, read-only, what the tile or device of this framework knows.
   *
   * @throws IOException if the address cannot be bound
   */
  Server serveNode(Site site, Subject subject, String name) throws IOException;

  /**
   * Where a console is served.
   *
   * @param address where it listens; port 0 takes any free one
   * @param names the host names that it answers to, besides localhost and its address
   */
  record Site(InetSocketAddress address, Set<String> names) {
    /** Copies the set. */
    public Site {
      names = Set.copyOf(names);
    }
  }

  /** A console that is being served. */
  @ProviderType
  interface Server extends AutoCloseable {
    /** Returns the address to open, with the token if there is one. */
    URI page();

    /** Stops serving, without waiting for clients. */
    @Override
    void close();
  }
}
