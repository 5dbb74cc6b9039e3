package retile.tile.agreement;

import java.util.Optional;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** One tile's part in agreeing on one epoch's plan. It routes messages to the three roles. */
public final class Agreement<V> {
  private final AgreementConfig terms;
  private final AgreementHost<V> seat;
  private final RandomGenerator random;
  private final AcceptorStore<V> ledger;
  private Voter<V> voter;
  private @Nullable Coordinator<V> namedCoordinator;
  private BallotOpener<V> opener;

  /** Joins the epoch, or after a restart, rejoins it with the stored pledges. */
  public Agreement(
      AgreementConfig terms,
      AgreementHost<V> seat,
      AcceptorState<V> pledges,
      RandomGenerator random) {
    this.terms = terms;
    this.seat = seat;
    this.random = random;
    ledger = new AcceptorStore<>(seat, pledges);
    takeRoles();
  }

  /** Returns the highest ballot that this tile knows. */
  public Ballot ballot() {
    return ledger.ballot();
  }

  /** Returns whether this tile is an allocator of that ballot. */
  public boolean isAllocator() {
    return namedCoordinator != null;
  }

  /** Votes for a value, if this tile is an allocator that is still free to choose. */
  public void propose(V value) {
    Coordinator<V> coordinator = coordinator();
    if (coordinator != null && coordinator.isFree()) {
      coordinator.vote(value);
    }
  }

  /** Leaves the current ballot if this one is higher. Doing so is always safe. */
  public void observe(Ballot ballot) {
    if (ballot.isAfter(ledger.ballot())) {
      ledger.promise(ballot);
      takeRoles();
    }
  }

  /** Takes a message of this epoch. */
  public void receive(int from, PaxosMessage<V> motion) {
    if (!terms.mayVote()) {
      return;
    }
    if (motion instanceof PaxosMessage.Probe<V> probe) {
      seat.send(from, new PaxosMessage.Present<>(probe.nonce(), ledger.accepted() != null));
      if (probe.opening() && from != terms.self()) {
        opener.onRival(from, probe.heardYou());
      }
    } else if (motion instanceof PaxosMessage.Present<V> present) {
      opener.onPresent(from, present.nonce());
    } else if (motion instanceof PaxosMessage.Prepare<V> prepare && join(prepare.ballot())) {
      seat.send(from, new PaxosMessage.Promise<>(prepare.ballot(), ledger.accepted()));
    } else if (motion instanceof PaxosMessage.Promise<V> promise && join(promise.ballot())) {
      opener.onPromise(from, promise.accepted());
    } else if (motion instanceof PaxosMessage.Vote<V> vote && join(vote.ballot())) {
      onVote(from, vote.value());
    } else if (motion instanceof PaxosMessage.Open<V> open && join(open.ballot())) {
      withCoordinator(coordinator -> coordinator.onOpen(open.inherited()));
    } else if (motion instanceof PaxosMessage.Accepted<V> accepted && join(accepted.ballot())) {
      withCoordinator(coordinator -> coordinator.onAccepted(from));
    }
  }

  /** Repeats what is unanswered, and opens a new ballot if this one cannot finish. */
  public void tick() {
    if (!terms.mayVote()) {
      return;
    }
    Coordinator<V> coordinator = coordinator();
    if (coordinator != null) {
      coordinator.tick();
    }
    boolean stuck = coordinator != null && coordinator.isStuck();
    Optional<Ballot> next = opener.tick(stuck || !hasAllocators());
    if (next.isPresent()) {
      seat.opened(next.get(), stuck ? "the ballot did not finish" : "too few allocators answer");
      observe(next.get());
      opener.prepare();
    }
  }

  private void onVote(int from, V value) {
    if (ballot().allocators().contains(from)) {
      voter.onVote(from, value);
      withCoordinator(coordinator -> coordinator.onVote(value));
    }
  }

  private @Nullable Coordinator<V> coordinator() {
    return namedCoordinator != null && seat.canCoordinate() ? namedCoordinator : null;
  }

  private void withCoordinator(Consumer<Coordinator<V>> action) {
    Optional.ofNullable(coordinator()).ifPresent(action);
  }

  private boolean hasAllocators() {
    int alive = 0;
    for (int allocator : ballot().allocators()) {
      alive += seat.isLost(allocator) ? 0 : 1;
    }
    return Majority.holds(alive, ballot().allocators().size());
  }

  private boolean join(Ballot ballot) {
    observe(ballot);
    return ballot.equals(ledger.ballot());
  }

  private void takeRoles() {
    voter = new Voter<>(seat, ledger);
    opener = new BallotOpener<>(terms, seat, ledger, random);
    boolean named = terms.mayVote() && ledger.ballot().allocators().contains(terms.self());
    namedCoordinator = named ? new Coordinator<>(terms, seat, ledger) : null;
  }
}
