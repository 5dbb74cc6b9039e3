package retile.cluster.client;

/**
 * How many more tiles can fail, whichever they are, so that a plan can still be made.
 *
 * @param atOnce at the same moment
 * @param inTurn one after another, with time for a plan after each
 * @param inTurnWhileLinked the same, provided that two of the remaining tiles have a live link
 */
public record FailureMargin(int atOnce, int inTurn, int inTurnWhileLinked) {}
