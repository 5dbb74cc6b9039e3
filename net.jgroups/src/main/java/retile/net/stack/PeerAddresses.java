package retile.net.stack;

import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.IntConsumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import retile.api.net.Network;

/** Where the processes are. Names are looked up in the background, since that can take seconds. */
final class PeerAddresses implements AutoCloseable {
  /** Returns all addresses of a host, as {@link InetAddress#getAllByName} does. */
  interface NameResolver {
    InetAddress[] addressesOf(String host) throws UnknownHostException;
  }

  private static final Pattern LITERAL = Pattern.compile("localhost|[\\d.]+|.*:.*");

  /** The JVM may keep an answer for one more second, so a new address is known within five. */
  private static final long REFRESH_MILLIS = 4_000;

  private static final long PROBE_MILLIS = 500;

  /** A lookup of a machine that is off blocks its thread, and must not hold up the others. */
  private static final int MOST_LOOKUPS = 32;

  private final List<Network.Peer> processes;
  private final int self;
  private final NameResolver resolver;
  private final List<PeerRoute> routes;
  private final ScheduledExecutorService lookups = threads(MOST_LOOKUPS, "retile-lookup");
  private final ScheduledExecutorService probes = threads(1, "retile-probe");

  PeerAddresses(List<Network.Peer> processes, int self, NameResolver resolver) {
    this.processes = processes;
    this.self = self;
    this.resolver = resolver;
    routes = processes.stream().map(process -> new PeerRoute()).toList();
    for (int index = 0; index < processes.size(); index++) {
      if (isLiteral(index)) {
        routes.get(index).update(lookUp(index));
      }
    }
  }

  /** Starts the look-ups, and has each process's addresses probed at intervals and on a change. */
  @SuppressWarnings("FutureReturnValueIgnored") // Neither task throws when it fails.
  void start(IntConsumer probe) {
    boolean anyChoice = false;
    for (int index = 0; index < processes.size(); index++) {
      int process = index;
      String host = processes.get(process).host();
      // The interface of an IPv6 zone may appear later, or come back with another number.
      if (process != self && (!isLiteral(process) || host.contains("%"))) {
        Runnable refresh =
            () -> {
              if (routes.get(process).update(lookUp(process))) {
                probe.accept(process);
              }
            };
        lookups.scheduleWithFixedDelay(refresh, 0, REFRESH_MILLIS, TimeUnit.MILLISECONDS);
      }
      anyChoice |= !isLiteral(process) || host.equals("localhost");
    }
    if (anyChoice) {
      probes.scheduleWithFixedDelay(
          () -> IntStream.range(0, processes.size()).forEach(probe),
          0,
          PROBE_MILLIS,
          TimeUnit.MILLISECONDS);
    }
  }

  /**
   * Returns what this process binds to. For a name that is every interface, since the name may have
   * several addresses, get another from DHCP, or stand for loopback as it does on Debian.
   */
  InetSocketAddress listeningAddress() throws UnknownHostException {
    Network.Peer process = processes.get(self);
    InetAddress own = InetAddress.getLoopbackAddress();
    if (isLiteral(self)) {
      InetAddress[] all = resolver.addressesOf(process.host());
      own = Arrays.stream(all).filter(PeerAddresses::canBind).findFirst().orElse(all[0]);
    }
    // What it sends to itself must not depend on a name server.
    InetSocketAddress address = new InetSocketAddress(own, process.port());
    routes.get(self).update(List.of(address));
    return isLiteral(self) ? address : new InetSocketAddress(process.port());
  }

  /** Returns where a client binds: on loopback, if the whole cluster is there in one IP version. */
  InetAddress clientAddress() {
    List<InetAddress> all =
        IntStream.range(0, processes.size())
            .filter(this::isLiteral)
            .mapToObj(this::lookUp)
            .flatMap(List::stream)
            .map(InetSocketAddress::getAddress)
            .toList();
    boolean local =
        routes.stream().allMatch(route -> route.address() != null)
            && all.stream().allMatch(each -> each.isLoopbackAddress() && reaches(all.get(0), each));
    return local ? all.get(0) : new InetSocketAddress(0).getAddress();
  }

  PeerRoute routeTo(int index) {
    return routes.get(index);
  }

  /** Returns whether a socket that is bound to one address can send to another. */
  static boolean reaches(InetAddress bound, InetAddress target) {
    return bound.isAnyLocalAddress()
        || (bound.getClass().equals(target.getClass())
            && (target.isLoopbackAddress() || !bound.isLoopbackAddress()));
  }

  private boolean isLiteral(int index) {
    return LITERAL.matcher(processes.get(index).host()).matches();
  }

  private static boolean canBind(InetAddress address) {
    try (DatagramSocket socket = new DatagramSocket(0, address)) {
      return socket.isBound();
    } catch (IOException notOurs) {
      return false;
    }
  }

  private List<InetSocketAddress> lookUp(int index) {
    Network.Peer process = processes.get(index);
    try {
      return Arrays.stream(resolver.addressesOf(process.host()))
          .map(address -> new InetSocketAddress(address, process.port()))
          .toList();
    } catch (UnknownHostException e) {
      return List.of();
    }
  }

  private static ScheduledExecutorService threads(int most, String name) {
    return Executors.newScheduledThreadPool(
        most,
        task -> {
          Thread thread = new Thread(task, name);
          thread.setDaemon(true);
          return thread;
        });
  }

  @Override
  public void close() {
    lookups.shutdownNow();
    probes.shutdownNow();
  }
}
