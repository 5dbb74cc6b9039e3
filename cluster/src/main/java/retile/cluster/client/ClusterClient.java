package retile.cluster.client;

import java.io.IOException;
import java.net.NoRouteToHostException;
import java.time.Duration;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import retile.api.model.Configuration;
import retile.api.net.Drop;
import retile.api.net.Endpoint;
import retile.api.net.Network;
import retile.api.net.PeerContact;
import retile.api.status.Epoch;
import retile.api.status.Order;
import retile.cluster.disk.DurableFiles;
import retile.cluster.folder.ClusterFolder;
import retile.cluster.folder.KeyFile;
import retile.cluster.key.EndpointKeys;
import retile.cluster.request.ConfigurationNews;
import retile.cluster.request.EpochCodec;
import retile.cluster.request.OrderRequest;
import retile.cluster.request.ParallelRequest;
import retile.cluster.request.PeerReport;
import retile.file.Text;

/** An operator's end of a cluster's network. */
public final class ClusterClient implements AutoCloseable {
  /** How long a peer may take to show that it is there. */
  public static final Duration ANSWER_LIMIT = Duration.ofSeconds(2);

  /** A survey follows so many changes that it learns of one after the other. */
  private static final int MOST_ROUNDS = 8;

  private final Endpoint endpoint;
  private final EndpointKeys keys;
  private final EpochCodec plans;
  private final Consumer<String> warnings;
  private volatile ClusterFolder cluster;

  /** Opens a port. Nothing is sent yet. */
  public ClusterClient(ClusterFolder cluster, Network network) throws IOException {
    this(cluster, network, warning -> {});
  }

  /** Opens a port, and will tell {@code warnings} if the folder is out of date. */
  public ClusterClient(ClusterFolder cluster, Network network, Consumer<String> warnings)
      throws IOException {
    this.warnings = warnings;
    this.cluster = cluster;
    plans = new EpochCodec(cluster.system().problem().platform());
    endpoint = network.visit(cluster.network());
    keys = new EndpointKeys(new KeyFile(cluster.paths()), cluster.keys(), endpoint, notice -> {});
    keys.follow();
  }

  /** Returns the endpoint, for requests of any kind. */
  public Endpoint endpoint() {
    return endpoint;
  }

  /** Returns the endpoint's keys, which follow the folder's. */
  public EndpointKeys keys() {
    return keys;
  }

  /** Returns whether a process has shown that the folder has missed a rotation of the key. */
  public boolean hasOutdatedKey() {
    return !keys.peersWith(PeerContact.Mismatch.NEWER_KEY).isEmpty();
  }

  /** Returns the folder with the newest configuration that the cluster has told of. */
  public ClusterFolder folder() {
    return cluster;
  }

  /**
   * Asks every peer for its report. If the folder turns out to be out of date, it is brought up to
   * date, and the peers that it did not know are asked too.
   */
  public ClusterStatus survey(Duration limit) throws InterruptedException {
    Map<String, PeerReport> reports = new LinkedHashMap<>();
    Map<String, String> unreadable = new LinkedHashMap<>();
    Set<Network.Peer> asked = new HashSet<>();
    Configuration known = cluster.configuration();
    for (int round = 0; round < MOST_ROUNDS; round++) {
      List<String> fresh =
          cluster.network().nodes().stream()
              .filter(
                  node ->
                      cluster.configuration().has(node.name())
                          && !reports.containsKey(node.name())
                          && asked.add(node))
              .map(Network.Peer::name)
              .toList();
      if (fresh.isEmpty()) {
        break;
      }
      unreadable.keySet().removeAll(fresh);
      poll(fresh, limit, reports, unreadable);
      reports
          .values()
          .forEach(report -> report.epoch().flatMap(Epoch::configuration).ifPresent(this::follow));
      if (reports.values().stream().allMatch(report -> report.epoch().isEmpty())) {
        follow(
            ConfigurationNews.exchange(endpoint, reports.keySet(), cluster.configuration(), limit));
      }
    }
    save(known, true);
    Map<String, PeerReport> present = new LinkedHashMap<>();
    cluster
        .nodes()
        .forEach(
            node ->
                Optional.ofNullable(reports.get(node))
                    .ifPresent(report -> present.put(node, report)));
    unreadable.keySet().retainAll(cluster.nodes());
    return new ClusterStatus(cluster.generation(), present, unreadable);
  }

  /** Brings the folder up to date from some peers, and those peers from the folder. */
  public void exchangeNews(Collection<String> nodes, Duration limit) throws InterruptedException {
    Configuration known = cluster.configuration();
    follow(ConfigurationNews.exchange(endpoint, nodes, known, limit));
    save(known, true);
  }

  private void follow(Configuration configuration) {
    if (configuration.revision() > cluster.configuration().revision()) {
      cluster = cluster.with(configuration);
      try {
        endpoint.setNodes(cluster.network().nodes());
      } catch (IOException e) {
        warnings.accept("the new addresses cannot be used: " + e.getMessage());
      }
    }
  }

  /**
   * Writes the folder if it has moved on. {@code missed} is false after the command's own change.
   */
  private void save(Configuration known, boolean missed) {
    long revision = cluster.configuration().revision();
    if (revision == known.revision()) {
      return;
    }

    String gap =
        " revision "
            + known.revision()
            + " of the system, and the cluster has revision "
            + revision;
    try {
      cluster.save();
      if (missed) {
        warnings.accept(
            cluster.paths().folder() + " was out of date: it had" + gap + ". It has been updated");
      }
    } catch (IOException e) {
      warnings.accept(
          cluster.paths().folder()
              + " is out of date: it has"
              + gap
              + ". It cannot be updated: "
              + DurableFiles.why(e));
    }
  }

  private void poll(
      List<String> nodes,
      Duration limit,
      Map<String, PeerReport> reports,
      Map<String, String> unreadable)
      throws InterruptedException {
    ParallelRequest poll = ParallelRequest.of(endpoint, nodes, PeerReport.KIND, new byte[0], limit);
    poll.replies()
        .forEach(
            (node, reply) -> {
              try {
                reports.put(node, PeerReport.decode(reply, plans));
              } catch (IOException e) {
                unreadable.put(node, String.valueOf(e.getMessage()));
              }
            });
    poll.failures()
        .forEach(
            (node, failure) -> {
              if (failure instanceof NoRouteToHostException) {
                unreadable.put(node, String.valueOf(failure.getMessage()));
              }
            });
  }

  /** Asks one peer for its report. */
  public PeerReport report(String node, Duration limit) throws IOException, InterruptedException {
    return PeerReport.decode(endpoint.ask(node, PeerReport.KIND, new byte[0], limit), plans);
  }

  /** Says why no peer answers, as far as that can be told. */
  public String whySilent(ClusterStatus survey) {
    String folder = Text.printable(cluster.paths().folder().toString());
    if (hasOutdatedKey()) {
      return "the key in "
          + folder
          + " is outdated, since it missed a rotation; copy cluster.key from an updated folder";
    }
    if (endpoint.dropped().getOrDefault(Drop.OTHER_SYSTEM, 0L) > 0) {
      return "the system file in " + folder + " differs from the one that the nodes run";
    }
    String guess = "none is running or in reach, or their key differs from this folder's";
    Optional<String> known = survey.unreadable().values().stream().findFirst();
    String why =
        survey.unreadable().size() == cluster.nodes().size()
            ? known.orElse(guess)
            : guess + known.map(cause -> "; " + cause).orElse("");
    return "no node of " + folder + " answers: " + why;
  }

  /**
   * Puts an order to the agreement through a member, or another if that one fails.
   *
   * @return the plan that meets it; nothing if none came in time
   * @throws OrderSupersededException if an order that came after the survey stands in the way
   */
  public Optional<Epoch> order(ClusterStatus survey, Order order, Duration limit)
      throws InterruptedException {
    long start = System.nanoTime();
    for (String tile : survey.voters()) {
      Duration left = limit.minusNanos(System.nanoTime() - start);
      if (left.toMillis() <= 0) {
        break;
      }
      try {
        OrderRequest request =
            new OrderRequest(order, left, survey.newest().map(Epoch::number).orElse(0L));
        byte[] reply =
            endpoint.ask(
                tile,
                OrderRequest.KIND,
                request.encode(new EpochCodec(survey.platform())),
                left.plus(ANSWER_LIMIT));
        Optional<Epoch> met = request.decodeReply(reply, plans);
        if (met.isPresent()) {
          Configuration known = cluster.configuration();
          met.get().configuration().ifPresent(this::follow);
          save(known, !(order instanceof Order.Apply));
          return met;
        }
      } catch (IOException lost) {
        // It names the plan that the operator has seen, so it takes effect at most once.
      }
    }
    return Optional.empty();
  }

  @Override
  public void close() {
    keys.close();
    endpoint.close();
  }
}
