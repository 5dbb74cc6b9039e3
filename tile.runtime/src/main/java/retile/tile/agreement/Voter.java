package retile.tile.agreement;

import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** A tile's voter in one ballot: accepts the value of a majority of its allocators, if valid. */
final class Voter<V> {
  private final AgreementHost<V> seat;
  private final AcceptorStore<V> ledger;
  private final Map<Integer, V> votes = new TreeMap<>();

  Voter(AgreementHost<V> seat, AcceptorStore<V> ledger) {
    this.seat = seat;
    this.ledger = ledger;
  }

  void onVote(int allocator, V value) {
    Ballot ballot = ledger.ballot();
    boolean repeated = votes.put(allocator, value) != null;
    if (ledger.acceptedInBallot() != null) {
      if (repeated) {
        seat.send(allocator, new PaxosMessage.Accepted<>(ballot));
      }
      return;
    }
    Optional<V> winner = seat.majorityOf(votes.values(), ballot.allocators().size());
    if (winner.isPresent() && seat.isValid(winner.get())) {
      ledger.accept(winner.get());
      ballot.allocators().forEach(tile -> seat.send(tile, new PaxosMessage.Accepted<>(ballot)));
    }
  }
}
