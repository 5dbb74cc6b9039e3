package retile.tile.agreement;

/**
 * What is fixed for one tile throughout one epoch.
 *
 * @param self the tile
 * @param mayVote whether it is a member, in the incarnation that the plan admitted
 * @param members who decides
 * @param retryMillis how often an unanswered message is sent again
 * @param timeoutMillis how long a silence counts as a fault
 */
public record AgreementConfig(
    int self, boolean mayVote, Members members, long retryMillis, long timeoutMillis) {}
