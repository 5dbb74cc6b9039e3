package retile.tile.wire;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A node's saved state. */
@SuppressWarnings("ArrayRecordComponent") // Never changed, and compared by its version only.
public record Snapshot(Version version, byte[] bytes) {
  /** Stands for the epoch of a removal, where none is known. */
  public static final long NEVER_REMOVED = Long.MIN_VALUE;

  /**
   * The snapshots that descend from one start with no state.
   *
   * @param epoch the epoch of that start
   * @param sequence its place among the saves on that tile
   * @param removedIn the last epoch before it in which the applications lacked the node
   */
  public record Lineage(long epoch, long sequence, long removedIn) {
    /** The lineage of snapshots in version 1 of the wire format, which names none. */
    public static final Lineage UNNAMED = new Lineage(0, 0, NEVER_REMOVED);

    /** Returns whether this lineage began first. */
    public boolean isBefore(Lineage other) {
      return epoch == other.epoch ? sequence < other.sequence : epoch < other.epoch;
    }
  }

  /**
   * Orders a node's snapshots. In one epoch a node has one tile, so no two copies share a version.
   * The epochs before a restart of planning are negative.
   *
   * @param lineage the start with no state that it descends from
   * @param epoch the newest plan that gave the node the tile where it saved
   * @param sequence rises with each save on that tile, across its restarts too
   */
  public record Version(Lineage lineage, long epoch, long sequence) {
    /** Makes a version of the unnamed lineage. */
    public Version(long epoch, long sequence) {
      this(Lineage.UNNAMED, epoch, sequence);
    }

    /** Returns whether this one is to be kept. A copy that started empty never wins by saving. */
    public boolean supersedes(Version other) {
      return lineage.equals(other.lineage) ? isAfter(other) : lineage.isBefore(other.lineage);
    }

    /** Returns whether this one was saved later, in whichever lineage. */
    public boolean isAfter(Version other) {
      return epoch == other.epoch ? sequence > other.sequence : epoch > other.epoch;
    }

    /** Returns whether the state goes back to before an epoch. */
    public boolean beganBefore(long other) {
      return (lineage.equals(Lineage.UNNAMED) ? epoch : lineage.epoch) < other;
    }
  }

  /** Says that a node has saved a version, and which tiles should hold it. */
  public record Marker(Version version, List<Integer> holders) {}

  /**
   * What a tile knows of a node's past, whether or not it holds a snapshot.
   *
   * @param marker the latest that it has heard
   * @param removedIn the last epoch in which the applications lacked the node
   * @param neverSaved whether it is sure that the node has not saved
   */
  public record Past(@Nullable Marker marker, long removedIn, boolean neverSaved) {}
}
