package retile.api.allocation;

import java.util.Locale;

/** The rules of a valid plan, with their stable numbers and names. */
public enum Rule {
  /** Only declared instances run, each with one declared tile for every node. */
  WHOLE(0),
  /**
   * Each node has a tile in the region, not cordoned, and in {@code only}. It has that tile to
   * itself, unless the platform is shared and the node is not exclusive.
   */
  TILE(1),
  /** A typed node sits on a tile of that type. */
  TYPE(2),
  /** Linked nodes are at most {@code max-hops} live links apart. */
  HOPS(3),
  /** An oriented grid lies as written. */
  ORIENTATION(4),
  /** Two replicas of a spread application never share a zone. */
  SPREAD(5),
  /** The needs of the nodes on a shared tile sum to at most its capacity. */
  CAPACITY(6),
  /** No shared tile holds two replicas of one application, or two allocators. */
  APART(7);

  private final int number;

  Rule(int number) {
    this.number = number;
  }

  /** Returns the rule's number in the manual. */
  public int number() {
    return number;
  }

  /** Returns the rule's name in output. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
