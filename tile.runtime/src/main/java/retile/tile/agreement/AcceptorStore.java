package retile.tile.agreement;

import org.jspecify.annotations.Nullable;

/** The acceptor's state, which changes only here and reaches the disk before any peer is told. */
final class AcceptorStore<V> {
  private final AgreementHost<V> host;
  private AcceptorState<V> acceptorState;

  AcceptorStore(AgreementHost<V> host, AcceptorState<V> acceptorState) {
    this.host = host;
    this.acceptorState = acceptorState;
  }

  Ballot ballot() {
    return acceptorState.promised();
  }

  @Nullable BallotValue<V> accepted() {
    return acceptorState.accepted();
  }

  @Nullable V acceptedInBallot() {
    return current(acceptorState.accepted());
  }

  @Nullable V votedInBallot() {
    return current(acceptorState.voted());
  }

  void promise(Ballot ballot) {
    write(new AcceptorState<>(ballot, acceptorState.accepted(), acceptorState.voted()));
  }

  void accept(V value) {
    write(new AcceptorState<>(ballot(), new BallotValue<>(ballot(), value), acceptorState.voted()));
  }

  void vote(V value) {
    write(
        new AcceptorState<>(
            ballot(), acceptorState.accepted(), new BallotValue<>(ballot(), value)));
  }

  private @Nullable V current(@Nullable BallotValue<V> ballotValue) {
    return ballotValue != null && ballotValue.ballot().equals(ballot())
        ? ballotValue.value()
        : null;
  }

  private void write(AcceptorState<V> next) {
    host.store(next);
    acceptorState = next;
  }
}
