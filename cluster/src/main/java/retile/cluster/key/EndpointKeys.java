package retile.cluster.key;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import retile.api.host.Event;
import retile.api.host.EventSink;
import retile.api.net.Endpoint;
import retile.api.net.PeerContact;
import retile.cluster.disk.DurableFiles;
import retile.cluster.folder.KeyFile;
import retile.cluster.folder.KeyRing;
import retile.file.InputException;
import retile.file.InputLimits;

/**
 * Keeps an endpoint's keys in step with its folder's {@code cluster.key}. They only move forward: a
 * file that is older, damaged or of another cluster changes nothing. Thread-safe.
 */
public final class EndpointKeys implements AutoCloseable {
  /** How often the file is looked at. */
  static final Duration POLL = Duration.ofSeconds(1);

  private final KeyFile file;
  private final Endpoint endpoint;
  private final EventSink events;
  private final Thread watcher = new Thread(this::watch, "retile-key");
  private volatile KeyRing ring;
  private byte[] lastSeen = new byte[0];

  /** Takes the ring that the endpoint was opened with. */
  public EndpointKeys(KeyFile file, KeyRing ring, Endpoint endpoint, EventSink events) {
    this.file = file;
    this.ring = ring;
    this.endpoint = endpoint;
    this.events = events;
  }

  /** Starts to take up what others write to the file. */
  public void follow() {
    watcher.setDaemon(true);
    watcher.start();
  }

  /** Returns the keys in use. It never waits for the disk. */
  public KeyRing ring() {
    return ring;
  }

  /** Returns the processes that have lately not been understood, for one cause. */
  public List<String> peersWith(PeerContact.Mismatch cause) {
    return endpoint.contacts().entrySet().stream()
        .filter(peer -> peer.getValue().mismatch().equals(Optional.of(cause)))
        .map(Map.Entry::getKey)
        .toList();
  }

  /** Makes the steps that another ring has made: first on the disk, and then on the network. */
  synchronized void adopt(KeyRing other) throws IOException {
    if (!ring.isRelatedTo(other)) {
      throw new IOException("the new key is of another cluster or generation");
    }
    try {
      use(file.merge(ring.merge(other)));
    } catch (IOException e) {
      throw new IOException("cannot write " + file.path() + ": " + DurableFiles.why(e), e);
    }
  }

  /** Takes up the file, if it has changed. */
  synchronized void reread() {
    try (InputStream in = Files.newInputStream(file.path())) {
      byte[] bytes = in.readNBytes(InputLimits.BYTES);
      if (!Arrays.equals(bytes, lastSeen)) {
        KeyRing stored = file.read();
        lastSeen = bytes;
        if (stored.isRelatedTo(ring)) {
          use(ring.merge(stored));
          if (stored.highest() < ring.forTraffic().sending()) {
            events.emit(
                new Event.Notice(
                    "outdated-key",
                    file.path()
                        + " has been replaced by an older one; the process keeps its key until it ends, so copy the file from an updated folder"));
          }
        }
      }
    } catch (IOException | InputException halfCopied) {
      // The keys in use stay, and the file is read again.
    }
  }

  private void use(KeyRing next) {
    if (!next.equals(ring)) {
      ring = next;
      endpoint.setKeys(next.forTraffic());
      if (!next.isRotating()) {
        events.emit(new Event.Notice("key", "it has a new key, and accepts no other"));
      }
    }
  }

  private void watch() {
    try {
      while (true) {
        reread();
        TimeUnit.NANOSECONDS.sleep(POLL.toNanos());
      }
    } catch (InterruptedException closed) {
      // The endpoint is closing.
    }
  }

  @Override
  public void close() {
    watcher.interrupt();
  }
}
