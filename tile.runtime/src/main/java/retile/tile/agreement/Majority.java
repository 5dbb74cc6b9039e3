package retile.tile.agreement;

/** Counts allocators. Choosing among their answers is the job of the {@code Voting} service. */
public final class Majority {
  private Majority() {}

  /** Returns whether {@code count} is more than half of {@code replicas}. */
  public static boolean holds(long count, int replicas) {
    return 2 * count > replicas;
  }
}
