package retile.simulator.check;

/** A broken invariant, and how it was broken. */
public record InvariantViolation(Invariant invariant, String detail) {
  @Override
  public String toString() {
    return invariant.label() + ": " + detail;
  }
}
