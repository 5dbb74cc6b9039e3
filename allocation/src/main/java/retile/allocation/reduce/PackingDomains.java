package retile.allocation.reduce;

/** The tiles that a search still allows each item of a {@link SharedPacking}. */
public interface PackingDomains {
  /** The tile of an item that is not placed yet. */
  int OPEN = -1;

  /** Returns the tile of a placed item, or {@link #OPEN}. */
  int tileOf(int item);

  /** Returns whether an item may still take a tile. */
  boolean allows(int item, int tile);
}
