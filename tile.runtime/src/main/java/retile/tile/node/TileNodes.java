package retile.tile.node;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import retile.api.model.Application;
import retile.api.status.TileStatus;
import retile.tile.fencing.FencingState;
import retile.tile.fencing.Leases;
import retile.tile.fencing.TokenCounter;
import retile.tile.host.SharedLed;
import retile.tile.host.TileHost;
import retile.tile.net.PeerEndpoint;
import retile.tile.plan.Assignment;
import retile.tile.plan.EpochState;
import retile.tile.plan.NodeId;
import retile.tile.plan.ProtocolIntervals;
import retile.tile.wire.Message;

/**
 * The nodes on this tile. Each has a supervisor of its own, so one that fails disturbs no other.
 */
public final class TileNodes {
  private final PeerEndpoint endpoint;
  private final TileHost host;
  private final NodeMessageRouter router;
  private final SnapshotStore snapshots;
  private final StuckNodeMonitor stuckNodes;
  private final SharedLed led;
  private final Leases leases;
  private final TokenCounter tokens;
  private final NodeSurvey survey;
  private final StartConditions conditions;
  private final CrashHistory crashes;
  private List<NodeSupervisor> supervisors = List.of();
  private EpochState epochState;
  private long heldAnyAt = Long.MIN_VALUE / 2;

  /** Starts with no node. {@code boots} counts the tile's earlier starts. */
  public TileNodes(PeerEndpoint endpoint, TileHost host, FencingState stored, long boots) {
    this.endpoint = endpoint;
    this.host = host;
    epochState = stored.newest();
    router = new NodeMessageRouter(endpoint, epochState);
    snapshots = new SnapshotStore(endpoint, host, epochState, boots);
    stuckNodes = new StuckNodeMonitor(endpoint, host, this::holdsOnly);
    led = new SharedLed(host.board());
    leases = new Leases(endpoint, host, stored);
    tokens = new TokenCounter(stored, host.snapshotDisk().generation());
    survey = new NodeSurvey(endpoint, epochState.epoch());
    conditions = new StartConditions(endpoint, leases, survey);
    crashes = new CrashHistory(endpoint);
  }

  /**
   * Returns the nodes that take room on the tile, whether starting, running, failed or stopping.
   */
  public List<NodeSupervisor> held() {
    for (NodeSupervisor supervisor : supervisors) {
      if (supervisor.hasEnded()) {
        supervisors = supervisors.stream().filter(each -> !each.hasEnded()).toList();
      }
    }
    return supervisors;
  }

  /** Returns the supervisor of a node, if the node takes room on the tile. */
  public @Nullable NodeSupervisor find(NodeId node) {
    for (NodeSupervisor supervisor : held()) {
      if (supervisor.assignment().id().equals(node)) {
        return supervisor;
      }
    }
    return null;
  }

  /** Returns the nodes that run, highest priority first. */
  public List<Assignment> running() {
    return byPriority().filter(NodeSupervisor::isRunning).map(NodeSupervisor::assignment).toList();
  }

  /** Returns why nodes last failed, until they run again, highest priority first. */
  public List<TileStatus.Failure> failures() {
    return byPriority()
        .flatMap(
            node ->
                node.failure().stream()
                    .map(
                        cause ->
                            new TileStatus.Failure(
                                node.assignment().instance().name(),
                                node.assignment().nodeName(),
                                cause)))
        .toList();
  }

  /** Returns the nodes that may not start or become active yet, highest priority first. */
  public List<TileStatus.Waiting> waiting() {
    return byPriority()
        .flatMap(
            node ->
                node.waiting().stream()
                    .map(
                        reason ->
                            new TileStatus.Waiting(
                                node.assignment().instance().name(),
                                node.assignment().nodeName(),
                                reason)))
        .toList();
  }

  /** Returns the nodes that have lately failed here by their own fault. */
  public List<TileStatus.Crashes> crashes() {
    return crashes.latest(
        node ->
            Optional.ofNullable(find(node)).filter(held -> held.failuresInARow() > 0).isPresent());
  }

  /** Moves to a newer epoch. */
  public void enter(EpochState next) {
    epochState = next;
    router.enter(next);
    crashes.enter(next);
    snapshots.enter(next);
    tokens.enter(next.epoch());
    survey.enter(next.epoch());
    held().forEach(supervisor -> supervisor.enter(next));
  }

  /** Starts a node that the tile does not hold. */
  public NodeSupervisor start(Assignment node) {
    NodeConnector connector = new NodeConnector(endpoint, host, router, snapshots, led, node.id());
    NodeSupervisor supervisor =
        new NodeSupervisor(
            endpoint,
            host,
            connector,
            stuckNodes,
            new NodePermit(endpoint, host.events(), conditions, leases, tokens),
            new FailureCount(cause -> crashes.onCrash(node, cause)),
            epochState,
            node);
    supervisors = Stream.concat(held().stream(), Stream.of(supervisor)).toList();
    supervisor.tick();
    ask();
    return supervisor;
  }

  /** Takes an application's message, or one about snapshots or old copies. */
  public void receive(int from, Message.ForNode message) {
    if (message instanceof Message.FetchSnapshot fetch) {
      NodeSupervisor holder = find(fetch.node());
      if (holder == null || !holder.defers(from, fetch)) {
        snapshots.onFetch(from, fetch);
      }
    } else if (message instanceof Message.StoreSnapshot store) {
      snapshots.onStoreRequest(from, store);
    } else if (message instanceof Message.SnapshotStored stored) {
      snapshots.onStored(from, stored);
    } else if (message instanceof Message.SnapshotNotice notice) {
      snapshots.onNotice(from, notice);
    } else if (message instanceof Message.SnapshotWanted wanted) {
      snapshots.onWanted(from, wanted.node());
    } else if (message instanceof Message.OldCopyRuns old) {
      router.onOldCopy(from, old.node());
    } else {
      held().forEach(supervisor -> supervisor.receive(from, message));
    }
  }

  /** Takes any message after the agreement has, since leases follow each commit. */
  public void coordinate(int from, Message message) {
    leases.receive(from, message, epochState.epoch());
    if (message instanceof Message.NodeStates states) {
      survey.onStates(from, states);
    } else if (message instanceof Message.NodeStatesRequest request) {
      answer(from, request);
    }
  }

  /** Does what is due. */
  public void tick() {
    heldAnyAt = held().isEmpty() ? heldAnyAt : endpoint.now();
    stuckNodes.tick();
    held().forEach(NodeSupervisor::tick);
    snapshots.tick();
    ask();
  }

  /** Cuts short the waits of nodes that have failed through no fault of their own code. */
  public void retryIfComponentWasMissing() {
    held().forEach(NodeSupervisor::retryIfComponentWasMissing);
  }

  /** Stops every node without waiting for it. */
  public void halt() {
    held().forEach(NodeSupervisor::halt);
  }

  /**
   * Returns whether the tile holds no node, and its successors need it no longer. They get the last
   * saves, and two rounds to learn that no old copy is left. That takes a timeout at most.
   */
  public boolean areHandedOver() {
    ProtocolIntervals intervals = endpoint.peers().intervals();
    long emptyMillis = endpoint.now() - heldAnyAt;
    return held().isEmpty()
        && (emptyMillis >= intervals.timeoutMillis()
            || (emptyMillis > 2 * intervals.probeMillis() && snapshots.areOwnSavesCopied()));
  }

  /**
   * Begins to write the snapshots that belong on disk, whether or not their interval has passed.
   */
  public void flushSnapshots() {
    snapshots.flush();
  }

  private void ask() {
    boolean fenced = false;
    for (NodeSupervisor supervisor : held()) {
      fenced |= supervisor.assignment().supervision().fenced();
    }
    leases.tick(fenced);
    survey.send();
  }

  /** After a restart, the tile cannot vouch for what it ran before until that lease has run out. */
  private void answer(int from, Message.NodeStatesRequest request) {
    List<String> vouched =
        epochState.system().problem().applications().stream()
            .filter(
                application ->
                    request.applications().contains(application.name())
                        && (!application.supervision().fenced()
                            || leases.hasOutwaitedLastBoot(application.supervision().fenceDelay())))
            .map(Application::name)
            .toList();
    List<Message.NodeState> copies = new ArrayList<>();
    for (NodeSupervisor supervisor : held()) {
      supervisor
          .state()
          .filter(copy -> request.applications().contains(copy.application()))
          .ifPresent(
              copy -> {
                copies.add(copy);
                Assignment successor = epochState.assignment(from, copy.node());
                if (from != endpoint.self()
                    && request.epoch() == epochState.epoch()
                    && successor != null
                    && successor.supervision().fenced()) {
                  supervisor.onStopAwaited();
                }
              });
    }
    endpoint.send(from, new Message.NodeStates(epochState.epoch(), vouched, copies));
  }

  private boolean holdsOnly(NodeId node) {
    return held().stream().allMatch(supervisor -> supervisor.assignment().id().equals(node));
  }

  private Stream<NodeSupervisor> byPriority() {
    return held().stream()
        .sorted(
            Comparator.comparingInt(
                    (NodeSupervisor each) -> epochState.rank(each.assignment().instance().name()))
                .thenComparingInt(each -> each.assignment().node()));
  }
}
