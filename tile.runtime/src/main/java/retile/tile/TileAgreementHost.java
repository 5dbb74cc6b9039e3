package retile.tile;

import java.util.BitSet;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import retile.api.host.Event;
import retile.tile.agreement.AcceptorState;
import retile.tile.agreement.AgreementConfig;
import retile.tile.agreement.AgreementHost;
import retile.tile.agreement.Ballot;
import retile.tile.agreement.PaxosMessage;
import retile.tile.allocator.StoppedAllocators;
import retile.tile.host.TileHost;
import retile.tile.net.PeerEndpoint;
import retile.tile.plan.EpochState;
import retile.tile.plan.Proposal;
import retile.tile.plan.ProtocolIntervals;
import retile.tile.wire.Message;

/** Connects one term's agreement to the tile's network, disk and checker. */
final class TileAgreementHost implements AgreementHost<Proposal> {
  private final PeerEndpoint station;
  private final TileHost host;
  private final TileStateStore journal;
  private final EpochState term;
  private final StoppedAllocators stopped;

  TileAgreementHost(
      PeerEndpoint station,
      TileHost host,
      TileStateStore journal,
      EpochState term,
      StoppedAllocators stopped) {
    this.stopped = stopped;
    this.station = station;
    this.host = host;
    this.journal = journal;
    this.term = term;
  }

  AgreementConfig terms() {
    int self = station.self();
    ProtocolIntervals pace = station.roster().pace();
    boolean mayVote = term.members().contains(self) && journal.isAdmitted(term.view(), self);
    return new AgreementConfig(self, mayVote, term.members(), pace.heartbeat(), pace.timeout());
  }

  @Override
  public long now() {
    return station.now();
  }

  @Override
  public void send(int tile, PaxosMessage<Proposal> motion) {
    station.send(tile, new Message.Agree(term.epoch(), motion));
  }

  @Override
  public void search(BitSet tiles) {
    station.search(tiles);
  }

  @Override
  public void store(AcceptorState<Proposal> pledges) {
    journal.pledge(pledges);
  }

  @Override
  public boolean isValid(Proposal value) {
    return term.isFollowedBy(value.decision())
        && station.roster().check(host.allocation(), value).isPresent();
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
    return !stopped.contains(station.self());
  }

  @Override
  public boolean isLost(int allocator) {
    Message.Report report = station.contacts().report(allocator);
    return station.contacts().isLost(allocator)
        || stopped.contains(allocator)
        || (report != null && report.incarnation() != term.view().incarnation(allocator));
  }

  @Override
  public List<Integer> chooseAllocators(BitSet present) {
    return term.mayOpen(station.self())
        ? term.allocatorsAmong(present, stopped::contains)
        : List.of();
  }

  @Override
  public void commit(Proposal value) {
    station.broadcast(station.roster().peers(), new Message.Commit(value));
  }

  @Override
  public void opened(Ballot ballot, String reason) {
    String allocators = String.join(", ", station.roster().names(ballot.allocators()));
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
}
