package retile.tile.agreement;

import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** An allocator in one ballot: votes once, collects the acceptances and announces the commit. */
final class Coordinator<V> {
  private final AgreementConfig terms;
  private final AgreementHost<V> seat;
  private final AcceptorStore<V> ledger;
  private final BitSet acceptances = new BitSet();
  private boolean open;
  private long waitingSince;
  private long sentAt;
  private @Nullable V peersVote;
  private long peersVoteAt;

  Coordinator(AgreementConfig terms, AgreementHost<V> seat, AcceptorStore<V> ledger) {
    this.terms = terms;
    this.seat = seat;
    this.ledger = ledger;
    open = ledger.ballot().round() == 0;
    waitingSince = seat.now();
  }

  boolean isFree() {
    return open && ledger.votedInBallot() == null;
  }

  /** Returns whether this allocator has waited too long, to be let vote or for the commit. */
  boolean isStuck() {
    return !isFree() && seat.now() - waitingSince > 2 * terms.timeoutMillis();
  }

  void onOpen(@Nullable V inherited) {
    if (inherited == null) {
      open = true;
    } else {
      vote(inherited);
    }
  }

  void onVote(V value) {
    if (peersVote == null) {
      peersVote = value;
      peersVoteAt = seat.now();
    }
  }

  void onAccepted(int member) {
    acceptances.set(member);
    V value = ledger.acceptedInBallot();
    if (value != null && terms.members().isQuorum(acceptances)) {
      seat.commit(value);
    }
  }

  void vote(V value) {
    if (ledger.votedInBallot() == null) {
      ledger.vote(value);
      waitingSince = seat.now();
      send(value);
    }
  }

  void tick() {
    V voted = ledger.votedInBallot();
    if (voted != null) {
      if (seat.now() - sentAt >= terms.retryMillis()) {
        send(voted);
      }
    } else if (peersVote != null && seat.now() - peersVoteAt >= terms.retryMillis()) {
      // A peer votes only for what a majority offered, or what it inherited. If this allocator has
      // seen other faults since, finishing the ballot is still quicker than opening another.
      vote(peersVote);
    }
  }

  private void send(V value) {
    sentAt = seat.now();
    PaxosMessage<V> vote = new PaxosMessage.Vote<>(ledger.ballot(), value);
    terms.members().without(acceptances).stream().forEach(member -> seat.send(member, vote));
  }
}
