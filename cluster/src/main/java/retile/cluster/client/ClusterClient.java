package retile.cluster.client;

import java.io.IOException;
import java.net.NoRouteToHostException;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import retile.api.net.Drop;
import retile.api.net.Endpoint;
import retile.api.net.Network;
import retile.api.status.Epoch;
import retile.api.status.Order;
import retile.cluster.folder.ClusterFolder;
import retile.cluster.request.EpochCodec;
import retile.cluster.request.OrderRequest;
import retile.cluster.request.ParallelRequest;
import retile.cluster.request.PeerReport;
import retile.file.Text;

/** An operator's end of a cluster's network. */
public final class ClusterClient implements AutoCloseable {
  /** How long a peer may take to show that it is there. */
  public static final Duration ANSWER_LIMIT = Duration.ofSeconds(2);

  private final ClusterFolder cluster;
  private final Endpoint endpoint;
  private final EpochCodec plans;

  /** Opens a port. Nothing is sent yet. */
  public ClusterClient(ClusterFolder cluster, Network network) throws IOException {
    this.cluster = cluster;
    plans = new EpochCodec(cluster.system().problem().platform());
    endpoint = network.visit(cluster.network());
  }

  /** Returns the endpoint, for requests of any kind. */
  public Endpoint endpoint() {
    return endpoint;
  }

  /** Asks every peer for its report. */
  public ClusterStatus survey(Duration limit) throws InterruptedException {
    ParallelRequest poll =
        ParallelRequest.of(endpoint, cluster.nodes(), PeerReport.KIND, new byte[0], limit);
    Map<String, PeerReport> reports = new LinkedHashMap<>();
    Map<String, String> unreadable = new LinkedHashMap<>();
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
    return new ClusterStatus(cluster.generation(), reports, unreadable);
  }

  /** Asks one peer for its report. */
  public PeerReport report(String node, Duration limit) throws IOException, InterruptedException {
    return PeerReport.decode(endpoint.ask(node, PeerReport.KIND, new byte[0], limit), plans);
  }

  /** Says why no peer answers, as far as that can be told. */
  public String whySilent(ClusterStatus survey) {
    String folder = Text.printable(cluster.paths().folder().toString());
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
        OrderRequest request = new OrderRequest(order, left, survey.newest().map(Epoch::number));
        byte[] reply =
            endpoint.ask(tile, OrderRequest.KIND, request.encode(plans), left.plus(ANSWER_LIMIT));
        Optional<Epoch> met = request.decodeReply(reply, plans);
        if (met.isPresent()) {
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
    endpoint.close();
  }
}
