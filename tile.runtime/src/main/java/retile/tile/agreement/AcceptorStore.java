package retile.tile.agreement;

import org.jspecify.annotations.Nullable;

/** The pledges, which change only here and reach the disk before anyone hears of them. */
final class AcceptorStore<V> {
  private final AgreementHost<V> seat;
  private AcceptorState<V> pledges;

  AcceptorStore(AgreementHost<V> seat, AcceptorState<V> pledges) {
    this.seat = seat;
    this.pledges = pledges;
  }

  Ballot ballot() {
    return pledges.promised();
  }

  @Nullable BallotValue<V> accepted() {
    return pledges.accepted();
  }

  @Nullable V acceptedInBallot() {
    return current(pledges.accepted());
  }

  @Nullable V votedInBallot() {
    return current(pledges.voted());
  }

  void promise(Ballot ballot) {
    write(new AcceptorState<>(ballot, pledges.accepted(), pledges.voted()));
  }

  void accept(V value) {
    write(new AcceptorState<>(ballot(), new BallotValue<>(ballot(), value), pledges.voted()));
  }

  void vote(V value) {
    write(new AcceptorState<>(ballot(), pledges.accepted(), new BallotValue<>(ballot(), value)));
  }

  private @Nullable V current(@Nullable BallotValue<V> cast) {
    return cast != null && cast.ballot().equals(ballot()) ? cast.value() : null;
  }

  private void write(AcceptorState<V> next) {
    seat.store(next);
    pledges = next;
  }
}
