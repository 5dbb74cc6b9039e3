package retile.tile.wire;

import retile.tile.agreement.AcceptorState;
import retile.tile.plan.Proposal;

/**
 * What a tile keeps on disk.
 *
 * @param incarnation 0, or the number that it drew after losing its state
 * @param boots how often it has started in this incarnation
 * @param committed its newest plan
 * @param acceptorState what it has said about the next one
 * @param tokenBlock the highest block of tokens that it may have used under that plan
 */
public record StoredState(
    long incarnation,
    long boots,
    Proposal committed,
    AcceptorState<Proposal> acceptorState,
    long tokenBlock) {
  /** Describes a tile that has used no more than its plan's first block of tokens. */
  public StoredState(
      long incarnation, long boots, Proposal committed, AcceptorState<Proposal> acceptorState) {
    this(incarnation, boots, committed, acceptorState, 0);
  }
}
