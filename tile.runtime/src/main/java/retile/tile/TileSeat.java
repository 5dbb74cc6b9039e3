package retile.tile;

import java.util.BitSet;
import java.util.List;
import retile.api.host.Event;
import retile.tile.host.Host;
import retile.tile.net.Station;
import retile.tile.plan.Pace;
import retile.tile.plan.Proposal;
import retile.tile.plan.Term;
import retile.tile.wire.Message;
import retile.tile.agreement.Ballot;
import retile.tile.agreement.Motion;
import retile.tile.agreement.Pledges;
import retile.tile.agreement.Seat;
import retile.tile.agreement.Terms;

/** Connects one term's agreement to the tile's network, disk and checker. */
final class TileSeat implements Seat<Proposal> {
  private final Station station;
  private final Host host;
  private final Journal journal;
  private final Term term;

  TileSeat(Station station, Host host, Journal journal, Term term) {
    this.station = station;
    this.host = host;
    this.journal = journal;
    this.term = term;
  }

  Terms terms() {
    int self = station.self();
    Pace pace = station.roster().pace();
    boolean mayVote = term.members().contains(self) && journal.isAdmitted(term.view(), self);
    return new Terms(self, mayVote, term.members(), pace.heartbeat(), pace.timeout());
  }

  @Override
  public long now() {
    return station.now();
  }

  @Override
  public void send(int tile, Motion<Proposal> motion) {
    station.send(tile, new Message.Agree(term.epoch(), motion));
  }

  @Override
  public void search(BitSet tiles) {
    station.search(tiles);
  }

  @Override
  public void store(Pledges<Proposal> pledges) {
    journal.pledge(pledges);
  }

  @Override
  public boolean isValid(Proposal value) {
    return term.isFollowedBy(value.decision())
        && station.roster().check(host.allocation(), value).isPresent();
  }

  @Override
  public boolean isSame(Proposal first, Proposal second) {
    return first.decision().equals(second.decision());
  }

  @Override
  public boolean isLost(int allocator) {
    Message.Report report = station.contacts().report(allocator);
    return station.contacts().isLost(allocator)
        || (report != null && report.incarnation() != term.view().incarnation(allocator));
  }

  @Override
  public List<Integer> chooseAllocators(BitSet present) {
    return term.mayOpen(station.self()) ? term.allocatorsAmong(present) : List.of();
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
