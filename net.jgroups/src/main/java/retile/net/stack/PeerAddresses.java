package retile.net.stack;

import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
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

  private final List<Network.Peer> processes = new CopyOnWriteArrayList<>();
  private final int self;
  private final NameResolver resolver;
  private final List<PeerRoute> routes = new CopyOnWriteArrayList<>();
  private final Map<Integer, Future<?>> refreshes = new HashMap<>();
  private final ScheduledExecutorService lookups = threads(MOST_LOOKUPS, "retile-lookup");
  private final ScheduledExecutorService probes = threads(1, "retile-probe");

  private IntConsumer probe = index -> {};
  private boolean probing;
  private int watched;

  PeerAddresses(List<Network.Peer> processes, int self, NameResolver resolver) {
    this.self = self;
    this.resolver = resolver;
    processes.forEach(this::add);
  }

  private void add(Network.Peer process) {
    PeerRoute route = new PeerRoute();
    if (isLiteral(process)) {
      route.update(lookUp(process));
    }
    routes.add(route);
    processes.add(process);
  }

  /** Starts the look-ups, and has each process's addresses probed at intervals and on a change. */
  synchronized void start(IntConsumer prober) {
    probe = prober;
    IntStream.range(0, processes.size()).forEach(this::watch);
  }

  /** Takes the processes that a longer list has at its end. {@link #setNodes} must follow. */
  synchronized void addNodes(List<Network.Peer> next) {
    next.stream().skip(processes.size()).forEach(this::add);
  }

  /** Takes the present list with other addresses. */
  synchronized void setNodes(List<Network.Peer> next) {
    for (int index = 0; index < next.size() && !probes.isShutdown(); index++) {
      Network.Peer process = next.get(index);
      if (index >= watched) {
        watch(index);
      } else if (!processes.set(index, process).equals(process) && index != self) {
        routes.get(index).expectMove();
        if (isLiteral(process)) {
          found(index, process, lookUp(process));
        }
        watch(index);
        startProbes();
      }
    }
  }

  private void watch(int index) {
    Network.Peer process = processes.get(index);
    watched = Math.max(watched, index + 1);
    Optional.ofNullable(refreshes.remove(index)).ifPresent(refresh -> refresh.cancel(false));
    // The interface of an IPv6 zone may appear later, or come back with another number.
    if (index != self && (!isLiteral(process) || process.host().contains("%"))) {
      refreshes.put(
          index,
          lookups.scheduleWithFixedDelay(
              () -> found(index, process, lookUp(process)),
              0,
              REFRESH_MILLIS,
              TimeUnit.MILLISECONDS));
    }
    if (!isLiteral(process) || process.host().equals("localhost")) {
      startProbes();
    }
  }

  private synchronized void found(
      int index, Network.Peer process, List<InetSocketAddress> addresses) {
    if (processes.get(index).equals(process) && routes.get(index).update(addresses)) {
      probe.accept(index);
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A probe does not throw when it fails.
  private void startProbes() {
    if (!probing) {
      probing = true;
      IntConsumer prober = probe;
      probes.scheduleWithFixedDelay(
          () -> IntStream.range(0, processes.size()).forEach(prober),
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
    if (!isLiteral(process)) {
      return new InetSocketAddress(process.port());
    }
    InetAddress[] all = resolver.addressesOf(process.host());
    return new InetSocketAddress(
        Arrays.stream(all).filter(PeerAddresses::canBind).findFirst().orElse(all[0]),
        process.port());
  }

  /** Notes where this process listens. What it sends to itself must not depend on a name server. */
  void listensOn(InetSocketAddress bound) {
    routes
        .get(self)
        .update(
            List.of(
                bound.getAddress().isAnyLocalAddress()
                    ? new InetSocketAddress(InetAddress.getLoopbackAddress(), bound.getPort())
                    : bound));
  }

  /** Returns where a client binds: on loopback, if the whole cluster is there in one IP version. */
  InetAddress clientAddress() {
    List<InetAddress> all =
        processes.stream()
            .filter(PeerAddresses::isLiteral)
            .map(this::lookUp)
            .flatMap(List::stream)
            .map(InetSocketAddress::getAddress)
            .toList();
    boolean local =
        processes.stream().allMatch(PeerAddresses::isLiteral)
            && routes.stream().allMatch(route -> route.address() != null)
            && all.stream().allMatch(each -> each.isLoopbackAddress() && reaches(all.get(0), each));
    return local ? all.get(0) : new InetSocketAddress(0).getAddress();
  }

  List<Network.Peer> processes() {
    return processes;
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

  private static boolean isLiteral(Network.Peer process) {
    return LITERAL.matcher(process.host()).matches();
  }

  private static boolean canBind(InetAddress address) {
    try (DatagramSocket socket = new DatagramSocket(0, address)) {
      return socket.isBound();
    } catch (IOException notOurs) {
      return false;
    }
  }

  private List<InetSocketAddress> lookUp(Network.Peer process) {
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
  public synchronized void close() {
    lookups.shutdownNow();
    probes.shutdownNow();
  }
}
