package retile.tile.agreement;

import org.jspecify.annotations.Nullable;

/**
 * What a tile has told others in this epoch, and so must remember across a restart.
 *
 * @param promised the highest ballot that it knows; it takes part in no lower one
 * @param accepted its voter's latest acceptance
 * @param voted its latest vote as an allocator
 */
public record Pledges<V>(Ballot promised, @Nullable Cast<V> accepted, @Nullable Cast<V> voted) {
  /** Returns the pledges at the start of an epoch. */
  public static <V> Pledges<V> none(Ballot first) {
    return new Pledges<>(first, null, null);
  }
}
