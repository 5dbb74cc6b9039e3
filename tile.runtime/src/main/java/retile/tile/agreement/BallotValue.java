package retile.tile.agreement;

/** A value that was voted for, or accepted, in a ballot. */
public record BallotValue<V>(Ballot ballot, V value) {}
