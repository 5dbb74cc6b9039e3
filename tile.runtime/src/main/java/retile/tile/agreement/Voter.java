package retile.tile.agreement;

import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** A tile's voter in one ballot: accepts the value of a majority of its allocators, if valid. */
final class Voter<V> {
  private final AgreementHost<V> host;
  private final AcceptorStore<V> acceptor;
  private final Map<Integer, V> votes = new TreeMap<>();

  Voter(AgreementHost<V> host, AcceptorStore<V> acceptor) {
    this.host = host;
    this.acceptor = acceptor;
  }

  void onVote(int allocator, V value) {
    Ballot ballot = acceptor.ballot();
    boolean repeated = votes.put(allocator, value) != null;
    if (acceptor.acceptedInBallot() != null) {
      if (repeated) {
        host.send(allocator, new PaxosMessage.Accepted<>(ballot));
      }
      return;
    }
    Optional<V> winner = host.majorityOf(votes.values(), ballot.allocators().size());
    if (winner.isEmpty()) {
      host.listener().onNoMajority(ballot, votes);
    } else if (host.isValid(winner.get())) {
      acceptor.accept(winner.get());
      host.listener().onAccepted(ballot, winner.get(), votes);
      ballot.allocators().forEach(tile -> host.send(tile, new PaxosMessage.Accepted<>(ballot)));
    }
  }
}
