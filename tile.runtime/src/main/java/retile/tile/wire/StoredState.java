package retile.tile.wire;

import java.util.List;
import java.util.Map;
import retile.api.model.Application;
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
 * @param versions by number, the applications of the plan's versions that are not in force, as far
 *     as it has them
 */
public record StoredState(
    long incarnation,
    long boots,
    Proposal committed,
    AcceptorState<Proposal> acceptorState,
    long tokenBlock,
    Map<Integer, List<Application>> versions) {
  /** Describes a tile that keeps no earlier version. */
  public StoredState(
      long incarnation,
      long boots,
      Proposal committed,
      AcceptorState<Proposal> acceptorState,
      long tokenBlock) {
    this(incarnation, boots, committed, acceptorState, tokenBlock, Map.of());
  }

  /** Describes a tile that has used no more than its plan's first block of tokens. */
  public StoredState(
      long incarnation, long boots, Proposal committed, AcceptorState<Proposal> acceptorState) {
    this(incarnation, boots, committed, acceptorState, 0);
  }

  /** Returns this state with other versions. */
  public StoredState withVersions(Map<Integer, List<Application>> others) {
    return new StoredState(incarnation, boots, committed, acceptorState, tokenBlock, others);
  }
}
