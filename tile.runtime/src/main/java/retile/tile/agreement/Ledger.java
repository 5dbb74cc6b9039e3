package retile.tile.agreement;

import org.jspecify.annotations.Nullable;

/** The pledges, which change only here and reach the disk before anyone hears of them. */
final class Ledger<V> {
  private final Seat<V> seat;
  private Pledges<V> pledges;

  Ledger(Seat<V> seat, Pledges<V> pledges) {
    this.seat = seat;
    this.pledges = pledges;
  }

  Ballot ballot() {
    return pledges.promised();
  }

  @Nullable Cast<V> accepted() {
    return pledges.accepted();
  }

  @Nullable V acceptedInBallot() {
    return current(pledges.accepted());
  }

  @Nullable V votedInBallot() {
    return current(pledges.voted());
  }

  void promise(Ballot ballot) {
    write(new Pledges<>(ballot, pledges.accepted(), pledges.voted()));
  }

  void accept(V value) {
    write(new Pledges<>(ballot(), new Cast<>(ballot(), value), pledges.voted()));
  }

  void vote(V value) {
    write(new Pledges<>(ballot(), pledges.accepted(), new Cast<>(ballot(), value)));
  }

  private @Nullable V current(@Nullable Cast<V> cast) {
    return cast != null && cast.ballot().equals(ballot()) ? cast.value() : null;
  }

  private void write(Pledges<V> next) {
    seat.store(next);
    pledges = next;
  }
}
