package retile.net.stack;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import retile.api.net.Network;

/** Where the processes are. Names are looked up in the background, since that can take seconds. */
final class PeerAddresses implements AutoCloseable {
  private static final Pattern LITERAL = Pattern.compile("localhost|[\\d.]+|.*:.*");
  private static final long REFRESH_SECONDS = 5;

  /** A lookup of a machine that is off blocks its thread, and must not hold up the others. */
  private static final int MOST_LOOKUPS = 32;

  private final List<Network.Peer> processes;
  private final Map<Integer, InetSocketAddress> addresses = new ConcurrentHashMap<>();
  private final ScheduledExecutorService lookups;

  @SuppressWarnings("FutureReturnValueIgnored") // A lookup that fails throws nothing.
  PeerAddresses(List<Network.Peer> processes) {
    this.processes = processes;
    lookups =
        Executors.newScheduledThreadPool(
            MOST_LOOKUPS,
            task -> {
              Thread thread = new Thread(task, "retile-lookup");
              thread.setDaemon(true);
              return thread;
            });
    for (int index = 0; index < processes.size(); index++) {
      int process = index;
      if (isLiteral(processes.get(process))) {
        lookUp(process);
      } else {
        lookups.scheduleWithFixedDelay(() -> lookUp(process), 0, REFRESH_SECONDS, TimeUnit.SECONDS);
      }
    }
  }

  /** Returns what a process binds to. Its own name may stand for loopback, as it does on Debian. */
  static InetSocketAddress listeningAddress(Network.Peer process) throws UnknownHostException {
    return isLiteral(process)
        ? new InetSocketAddress(InetAddress.getByName(process.host()), process.port())
        : new InetSocketAddress(process.port());
  }

  /** Returns where a client binds: on loopback, if the whole cluster is there. */
  InetSocketAddress clientAddress() {
    boolean local =
        processes.stream().allMatch(PeerAddresses::isLiteral)
            && addresses.size() == processes.size()
            && addresses.values().stream().allMatch(each -> each.getAddress().isLoopbackAddress());
    return local
        ? new InetSocketAddress(Objects.requireNonNull(addresses.get(0)).getAddress(), 0)
        : new InetSocketAddress(0);
  }

  /** Returns a process's last known address. */
  @Nullable InetSocketAddress addressOf(int index) {
    return addresses.get(index);
  }

  private static boolean isLiteral(Network.Peer process) {
    return LITERAL.matcher(process.host()).matches();
  }

  private void lookUp(int index) {
    InetSocketAddress found =
        new InetSocketAddress(processes.get(index).host(), processes.get(index).port());
    if (!found.isUnresolved()) {
      addresses.put(index, found);
    }
  }

  @Override
  public void close() {
    lookups.shutdownNow();
  }
}
