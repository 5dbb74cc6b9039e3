package retile.tile.agreement;

import java.util.BitSet;
import retile.api.quorum.Quorum;

/**
 * The tiles that decide the next plan: the healthy ones, and faulty ones to make up the minimum.
 */
public final class Members {
  private final BitSet tiles;

  /** Takes a copy of the members' positions. */
  public Members(BitSet tiles) {
    this.tiles = (BitSet) tiles.clone();
  }

  /** Returns whether a tile is a member. */
  public boolean contains(int tile) {
    return tiles.get(tile);
  }

  /** Returns the members in a new set. */
  public BitSet all() {
    return (BitSet) tiles.clone();
  }

  /** Returns the members that are not among {@code others}, in a new set. */
  public BitSet without(BitSet others) {
    BitSet rest = all();
    rest.andNot(others);
    return rest;
  }

  /** Returns whether some tiles are a {@link Quorum} of these members. */
  public boolean isQuorum(BitSet present) {
    return Quorum.holds(tiles, present);
  }

  int rank(int tile) {
    return tiles.get(0, tile).cardinality();
  }
}
