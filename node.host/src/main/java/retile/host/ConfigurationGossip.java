package retile.host;

import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import retile.api.model.Configuration;
import retile.api.net.Network;
import retile.api.status.TileMonitor;
import retile.cluster.folder.ClusterFolder;
import retile.cluster.folder.Hosts;
import retile.launch.RunningFramework;

/**
 * Reaches those whom the protocol cannot: a process that was away while all its peers were
 * replaced, or while its own address was changed. One that hears nobody asks everyone, and the
 * first few healthy tiles tell those who may be behind.
 */
@Component(immediate = true)
public final class ConfigurationGossip {
  private static final Duration PERIOD = Duration.ofSeconds(4);
  private static final int TELLERS = 3;

  /**
   * Devices and removed processes are told in each of so many rounds after a change, and then in
   * one of so many.
   */
  private static final int ROUNDS_BETWEEN_REMINDERS = 15;

  private final RunningFramework framework;
  private final String self;
  private final Network network;
  private final ConfigurationFollower follower;
  private final NewestConfiguration newest;
  private final Thread thread = new Thread(this::run, "retile-gossip");

  /** Starts the rounds. A cluster that is well and was never changed sends nothing. */
  @Activate
  public ConfigurationGossip(
      BundleContext context,
      @Reference LocalPeer peer,
      @Reference Network network,
      @Reference ConfigurationFollower follower,
      @Reference NewestConfiguration newest) {
    this.network = network;
    this.follower = follower;
    this.newest = newest;
    self = peer.name();
    framework = new RunningFramework(context);
    thread.setDaemon(true);
    thread.start();
  }

  @Deactivate
  void close() {
    thread.interrupt();
  }

  private void run() {
    long revision = 0;
    try {
      long round = 0;
      while (true) {
        TimeUnit.MILLISECONDS.sleep(PERIOD.toMillis());
        ClusterFolder folder = follower.folder();
        if (folder.configuration().revision() > revision) {
          revision = folder.configuration().revision();
          round = 0;
        }
        boolean reminding =
            round < ROUNDS_BETWEEN_REMINDERS || round % ROUNDS_BETWEEN_REMINDERS == 0;
        List<String> nodes =
            follower.hasHeardAnyone()
                ? framework
                    .service(TileMonitor.class)
                    .flatMap(tile -> tile.status().epoch())
                    .map(epoch -> toTell(self, folder, epoch.faults().tiles(), reminding))
                    .orElse(List.of())
                : others(self, folder);
        follower.learn(newest.exchange(network, folder, nodes));
        round++;
      }
    } catch (InterruptedException deactivated) {
      // The run has ended.
    }
  }

  /** Returns the present processes but one. */
  static List<String> others(String self, ClusterFolder folder) {
    return folder.nodes().stream().filter(name -> !name.equals(self)).toList();
  }

  /** Returns whom a tile tells of the configuration in one round. */
  static List<String> toTell(
      String self, ClusterFolder folder, Set<String> faulty, boolean reminding) {
    Configuration now = folder.configuration();
    Predicate<String> isTile = name -> now.platform().position(name) >= 0;
    if (now.revision() == 0
        || folder.nodes().stream()
            .filter(isTile)
            .filter(tile -> !faulty.contains(tile))
            .limit(TELLERS)
            .noneMatch(self::equals)) {
      return List.of();
    }
    List<Network.Peer> all = folder.network().nodes();
    Set<String> inUse =
        all.stream()
            .filter(node -> now.has(node.name()))
            .map(node -> Hosts.key(node.host(), node.port()))
            .collect(Collectors.toSet());
    return all.stream()
        .filter(
            node -> now.has(node.name()) || !inUse.contains(Hosts.key(node.host(), node.port())))
        .map(Network.Peer::name)
        .filter(name -> isTile.test(name) ? faulty.contains(name) : reminding)
        .toList();
  }
}
