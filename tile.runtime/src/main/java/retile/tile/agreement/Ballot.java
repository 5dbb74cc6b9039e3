package retile.tile.agreement;

import java.util.List;

/**
 * One attempt to agree. Round and opener make its number unique.
 *
 * @param round 0 for an epoch's first ballot, which needs no preparation
 * @param opener the tile that opened it
 * @param allocators the tiles that each vote once in it
 */
public record Ballot(int round, int opener, List<Integer> allocators) {
  /** Copies the list. */
  public Ballot {
    allocators = List.copyOf(allocators);
  }

  /** Returns an epoch's first ballot. */
  public static Ballot first(List<Integer> allocators) {
    return new Ballot(0, 0, allocators);
  }

  /** Returns whether this ballot has the higher number. */
  public boolean isAfter(Ballot other) {
    return round != other.round ? round > other.round : opener > other.opener;
  }
}
