package retile.tile.agreement;

import org.jspecify.annotations.Nullable;

/** The messages of the agreement. Each may be lost, late, doubled or reordered. */
public sealed interface PaxosMessage<V> {
  /**
   * Asks a member whether it is there.
   *
   * @param nonce ties answers to this question, across restarts too
   * @param opening whether the sender means to open a ballot
   * @param heardYou whether the receiver answered the sender's last attempt
   */
  record Probe<V>(long nonce, boolean opening, boolean heardYou) implements PaxosMessage<V> {}

  /** Answers a probe. {@code pending} means that the member has accepted a next plan. */
  record ProbeReply<V>(long nonce, boolean pending) implements PaxosMessage<V> {}

  /** Asks members to leave all lower ballots (phase 1a of Paxos). */
  record Prepare<V>(Ballot ballot) implements PaxosMessage<V> {}

  /** Tells the opener what a member accepted last (phase 1b). */
  record Promise<V>(Ballot ballot, @Nullable BallotValue<V> accepted) implements PaxosMessage<V> {}

  /** Lets a ballot's allocators vote: for the inherited value, or freely if there is none. */
  record StartVoting<V>(Ballot ballot, @Nullable V inherited) implements PaxosMessage<V> {}

  /** An allocator's one vote in a ballot (phase 2a). */
  record AllocatorVote<V>(Ballot ballot, V value) implements PaxosMessage<V> {}

  /** A voter accepted the one value that can have a majority in this ballot (phase 2b). */
  record Accepted<V>(Ballot ballot) implements PaxosMessage<V> {}
}
