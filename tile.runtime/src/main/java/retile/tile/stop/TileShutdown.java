package retile.tile.stop;

import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import retile.api.model.Application;
import retile.tile.net.PeerEndpoint;
import retile.tile.net.Retransmitter;
import retile.tile.node.NodeSupervisor;
import retile.tile.node.TileNodes;
import retile.tile.plan.EpochState;
import retile.tile.plan.ProtocolIntervals;
import retile.tile.wire.Message;

/**
 * Stops this tile's nodes, each once no tile runs an application that comes {@code after} it. The
 * tile then stays until the others have stopped theirs, since their fenced nodes need its part in
 * their leases.
 */
final class TileShutdown {
  /** A tile that is silent for so many timeouts is not waited for. */
  private static final int SILENT_TIMEOUTS = 10;

  /** What a node may take to end, beyond its program's grace and cleanup. */
  private static final long KILL_MILLIS = 2_000;

  private final PeerEndpoint endpoint;
  private final TileNodes nodes;
  private final StoppingTiles others;
  private final Retransmitter sender;
  private final long recordedIn;
  private final long begunAt;
  private long busyAt;
  private long searchedAt;

  TileShutdown(PeerEndpoint endpoint, TileNodes nodes, StoppingTiles others, long recordedIn) {
    this.endpoint = endpoint;
    this.nodes = nodes;
    this.others = others;
    this.recordedIn = recordedIn;
    sender = new Retransmitter(endpoint);
    begunAt = endpoint.now();
    busyAt = begunAt;
    searchedAt = begunAt;
  }

  long recordedIn() {
    return recordedIn;
  }

  /** Stops the nodes whose turn has come, and returns whether the process may end. */
  boolean advance(EpochState epochState) {
    ProtocolIntervals intervals = endpoint.peers().intervals();
    long now = endpoint.now();
    List<String> own = nodes.held().stream().map(TileShutdown::applicationOf).distinct().toList();
    sender.send(
        endpoint.processes().stream().boxed().toList(), new Message.Stopping(recordedIn, own));

    Set<String> running = new HashSet<>(own);
    BitSet silent = new BitSet();
    for (int tile : endpoint.peers().tilesEver().stream().toArray()) {
      Optional<List<String>> said = others.remaining(tile, SILENT_TIMEOUTS);
      said.ifPresent(running::addAll);
      if (said.isEmpty()
          && !epochState.view().isFaulty(tile)
          && now - begunAt < SILENT_TIMEOUTS * intervals.timeoutMillis()) {
        silent.set(tile);
        epochState
            .assignments(tile)
            .forEach(node -> running.add(node.instance().application().name()));
      }
    }
    if (now - searchedAt >= intervals.timeoutMillis() && !silent.isEmpty()) {
      searchedAt = now;
      endpoint.search(silent);
    }

    List<Application> applications = epochState.view().operatorSettings().applications();
    Set<String> needed = new HashSet<>();
    applications.stream()
        .filter(each -> running.contains(each.name()))
        .forEach(each -> needed.addAll(each.supervision().after()));
    for (NodeSupervisor node : nodes.held()) {
      if (!node.isServing() || !needed.contains(applicationOf(node))) {
        node.stopNode("the cluster stops");
      }
    }
    busyAt = running.isEmpty() && silent.isEmpty() ? busyAt : now;
    // The last timeout lets the others hear this tile, and the keepers get its last snapshots.
    return now - busyAt >= intervals.timeoutMillis()
        || now - begunAt >= limitMillis(applications, intervals);
  }

  /** Allows for each application in turn. Only a node that cannot be killed takes longer. */
  private static long limitMillis(List<Application> applications, ProtocolIntervals intervals) {
    long silenceMillis = SILENT_TIMEOUTS * intervals.timeoutMillis();
    return 2 * silenceMillis
        + applications.stream()
            .mapToLong(
                each ->
                    each.program()
                            .map(program -> program.longestStop().toMillis())
                            .orElse(2 * intervals.timeoutMillis())
                        + KILL_MILLIS)
            .sum();
  }

  private static String applicationOf(NodeSupervisor node) {
    return node.assignment().instance().application().name();
  }
}
