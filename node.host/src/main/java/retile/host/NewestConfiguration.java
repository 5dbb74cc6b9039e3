package retile.host;

import java.io.IOException;
import java.time.Duration;
import java.util.Collection;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import retile.api.host.Event;
import retile.api.model.Configuration;
import retile.api.net.Endpoint;
import retile.api.net.Network;
import retile.cluster.disk.DurableFiles;
import retile.cluster.folder.ClusterFolder;
import retile.cluster.request.ConfigurationNews;
import retile.file.InputException;

/** What this process has heard of changes. It outlasts a run, since the folder may be read-only. */
@Component(service = NewestConfiguration.class)
public final class NewestConfiguration {
  private final EventLog events;
  private @Nullable ClusterFolder newest;
  private volatile long complainedOf;

  /** Starts with nothing heard. */
  @Activate
  public NewestConfiguration(@Reference EventLog events) {
    this.events = events;
  }

  /** Returns a folder with all that has been heard in its generation. */
  synchronized ClusterFolder over(ClusterFolder folder) {
    return newest != null && newest.generation().id().equals(folder.generation().id())
        ? folder.with(newest.configuration())
        : folder;
  }

  /** Takes a committed configuration of a folder's generation, and returns whether it is news. */
  synchronized boolean hear(ClusterFolder folder, Configuration configuration) {
    ClusterFolder known = over(folder);
    newest = known.with(configuration);
    return configuration.revision() > known.configuration().revision();
  }

  /** Writes what has been heard to the folder, and returns whether that worked. */
  boolean save(ClusterFolder folder) {
    ClusterFolder current = over(folder);
    long revision = current.configuration().revision();
    try {
      if (current.save()) {
        events.emit(
            new Event.Notice(
                "folder-updated",
                folder.paths().folder()
                    + " is brought up to date, to revision "
                    + revision
                    + " of the system"));
      }
      return true;
    } catch (IOException e) {
      if (complainedOf != revision) {
        complainedOf = revision;
        events.emit(
            new Event.Notice(
                "folder-failed",
                "cannot write revision "
                    + revision
                    + " to "
                    + folder.paths().cluster()
                    + ": "
                    + DurableFiles.why(e)));
      }
      return false;
    }
  }

  /**
   * Compares configurations with some processes. It does so as an operator's command would, so that
   * neither end need know the other's name or address.
   */
  Configuration exchange(Network network, ClusterFolder folder, Collection<String> nodes)
      throws InterruptedException {
    Configuration own = over(folder).configuration();
    if (nodes.isEmpty()) {
      return own;
    }
    // Read anew, for the key that is in force.
    try (Endpoint visitor =
        network.visit(over(ClusterFolder.read(folder.paths().folder())).network())) {
      return ConfigurationNews.exchange(visitor, nodes, own, Duration.ofSeconds(1));
    } catch (IOException | InputException unusable) {
      return own;
    }
  }
}
