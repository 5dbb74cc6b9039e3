package retile.tile.agreement;

import org.jspecify.annotations.Nullable;

/**
 * What a tile has told others in this epoch, and so must remember across a restart.
 *
 * @param promised the highest ballot that it knows; it takes part in no lower one
 * @param accepted its voter's latest acceptance
 * @param voted its latest vote as an allocator
 */
public record AcceptorState<V>(
    Ballot promised, @Nullable BallotValue<V> accepted, @Nullable BallotValue<V> voted) {
  /** Returns the state at the start of an epoch. */
  public static <V> AcceptorState<V> none(Ballot first) {
    return new AcceptorState<>(first, null, null);
  }
}
