package retile.tile;

import java.util.BitSet;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import retile.api.host.Event;
import retile.tile.agreement.AcceptorState;
import retile.tile.agreement.AgreementConfig;
import retile.tile.agreement.AgreementHost;
import retile.tile.agreement.AgreementListener;
import retile.tile.agreement.Ballot;
import retile.tile.agreement.PaxosMessage;
import retile.tile.allocator.StoppedAllocators;
import retile.tile.host.DecisionLog;
import retile.tile.host.TileHost;
import retile.tile.net.PeerEndpoint;
import retile.tile.plan.EpochState;
import retile.tile.plan.Proposal;
import retile.tile.plan.ProtocolIntervals;
import retile.tile.wire.Message;

/** Connects one epoch's agreement to the tile's network, disk and checker. */
final class TileAgreementHost implements AgreementHost<Proposal> {
  private final PeerEndpoint endpoint;
  private final TileHost host;
  private final TileStateStore stateStore;
  private final EpochState epochState;
  private final StoppedAllocators stopped;
  private final AgreementExplainer explainer;

  TileAgreementHost(
      PeerEndpoint endpoint,
      TileHost host,
      TileStateStore stateStore,
      EpochState epochState,
      StoppedAllocators stopped) {
    this.stopped = stopped;
    this.endpoint = endpoint;
    this.host = host;
    this.stateStore = stateStore;
    this.epochState = epochState;
    explainer = new AgreementExplainer(endpoint.decisions(), epochState.epoch(), this::isLost);
  }

  AgreementConfig config() {
    int self = endpoint.self();
    ProtocolIntervals intervals = endpoint.peers().intervals();
    boolean mayVote =
        epochState.members().contains(self) && stateStore.isAdmitted(epochState.view(), self);
    return new AgreementConfig(
        self,
        mayVote,
        epochState.members(),
        intervals.heartbeatMillis(),
        intervals.timeoutMillis());
  }

  @Override
  public long now() {
    return endpoint.now();
  }

  @Override
  public void send(int tile, PaxosMessage<Proposal> message) {
    Message sent = new Message.Paxos(epochState.epoch(), message);
    // Only these three bind the sender. If a crash makes it open a ballot number twice, at most one
    // of the two ballots can gather a quorum's promises.
    if (message instanceof PaxosMessage.Promise
        || message instanceof PaxosMessage.AllocatorVote
        || message instanceof PaxosMessage.Accepted) {
      stateStore.whenStored(Map.entry(tile, sent), () -> endpoint.send(tile, sent));
    } else {
      endpoint.send(tile, sent);
    }
  }

  @Override
  public void search(BitSet tiles) {
    endpoint.search(tiles);
  }

  @Override
  public void store(AcceptorState<Proposal> acceptorState) {
    stateStore.storeAcceptorState(acceptorState);
  }

  @Override
  public boolean isValid(Proposal value) {
    boolean follows = epochState.isFollowedBy(value.decision());

    if (follows && endpoint.peers().check(host.allocation(), value).isPresent()) {
      return true;
    }
    endpoint
        .decisions()
        .logChange(
            DecisionLog.Topic.ACCEPT,
            "rejection",
            text ->
                "rejects "
                    + text.plan(value)
                    + ": "
                    + (follows
                        ? "it breaks " + text.brokenRule(host.allocation(), value.decision())
                        : "it does not follow from this tile's plan " + epochState.epoch()));
    return false;
  }

  @Override
  public Optional<Proposal> majorityOf(Collection<Proposal> votes, int allocators) {
    return host.voting()
        .exact(votes.stream().map(Proposal::decision).toList(), allocators)
        .flatMap(
            winner -> votes.stream().filter(vote -> vote.decision().equals(winner)).findFirst());
  }

  @Override
  public boolean canCoordinate() {
    return !stopped.contains(endpoint.self());
  }

  @Override
  public boolean isLost(int allocator) {
    Message.Report report = endpoint.liveness().report(allocator);
    return endpoint.liveness().isLost(allocator)
        || stopped.contains(allocator)
        || (report != null && report.incarnation() != epochState.view().incarnation(allocator));
  }

  @Override
  public List<Integer> chooseAllocators(BitSet present) {
    return epochState.mayOpen(endpoint.self())
        ? epochState.allocatorsAmong(present, stopped::contains)
        : List.of();
  }

  @Override
  public void commit(Proposal value) {
    endpoint.send(endpoint.processes().stream().boxed().toList(), new Message.Commit(value));
  }

  @Override
  public void opened(Ballot ballot, String reason) {
    String allocators = String.join(", ", endpoint.peers().names(ballot.allocators()));
    host.events()
        .emit(
            new Event.Notice(
                "ballot",
                "opens ballot "
                    + ballot.round()
                    + " with allocators on "
                    + allocators
                    + ": "
                    + reason));
  }

  @Override
  public AgreementListener<Proposal> listener() {
    return explainer;
  }
}
