package retile.simulator.virtual;

/** What one peer has sent, relayed messages included. */
public record Traffic(long messages, long bytes) {}
