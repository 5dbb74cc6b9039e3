package retile.tile.agreement;

import java.util.BitSet;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Hears each decision of the agreement, to explain it. It must change nothing. */
public interface AgreementListener<V> {
  /** Why an allocator votes for a value. */
  enum VoteCause {
    OWN_CHOICE,
    INHERITED,
    PEERS_VOTE,
    /** Another allocator voted for it, and no majority can do without that one. */
    AVOIDS_SPLIT
  }

  /** Why a message counts for nothing. */
  enum IgnoreCause {
    NOT_A_VOTER,
    LOWER_BALLOT,
    NOT_AN_ALLOCATOR
  }

  /** The ballot cannot finish, so this tile asks who is there. */
  default void onProbing(Ballot ballot) {}

  /** The probe found no quorum, or no tile that can be an allocator. */
  default void onProbeFailed(BitSet answered, boolean quorum) {}

  /** This tile leaves all ballots below one. */
  default void onPromised(Ballot ballot, @Nullable BallotValue<V> accepted) {}

  /** A quorum has promised; {@code highest} is the newest of their acceptances. */
  default void onPrepared(Ballot ballot, BitSet promisers, @Nullable BallotValue<V> highest) {}

  /** This tile, as an allocator, casts its one vote in a ballot. */
  default void onVoted(Ballot ballot, V value, VoteCause cause) {}

  /** No value has the votes of a majority so far. */
  default void onNoMajority(Ballot ballot, Map<Integer, V> votes) {}

  /** This tile accepts the value that a majority voted for. */
  default void onAccepted(Ballot ballot, V value, Map<Integer, V> votes) {}

  /** A quorum has accepted a value. */
  default void onCommitted(Ballot ballot, V value, BitSet acceptors) {}

  /** A message is ignored while this tile is in {@code ballot}. */
  default void onIgnored(int from, Ballot ballot, IgnoreCause cause) {}
}
