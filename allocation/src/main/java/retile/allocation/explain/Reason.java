package retile.allocation.explain;

import java.util.List;
import java.util.Locale;

/**
 * Why an instance is dropped. Every cause but {@link Cause#UNKNOWN} is proven.
 *
 * @param instance the dropped instance
 * @param cause the kind of obstacle
 * @param detail a clause for a person, with names as written
 * @param blockers running instances of higher priority that it cannot run beside, however they are
 *     placed; none if it could not run even alone. A list of 32 may be cut short.
 */
public record Reason(String instance, Cause cause, String detail, List<String> blockers) {
  /** Thousands of instances can each have thousands of blockers, so only the first are listed. */
  static final int MOST_BLOCKERS = 32;

  /** Copies the list. */
  public Reason {
    blockers = List.copyOf(blockers);
  }

  /** The kinds of obstacle, with stable names. */
  public enum Cause {
    /** No two healthy tiles are linked, or, if tiles are shared, all are faulty or cordoned. */
    NO_REGION,
    /** It has more nodes than there are tiles, in all or after higher priorities. */
    TOO_FEW_TILES,
    /** The empty region has no place of its shape. */
    SHAPE,
    /** Its shape fits, but not on tiles and links of the types that it needs. */
    TYPES,
    /** It fits, but not within {@code only}. */
    ONLY,
    /** It would run if replicas could share zones. */
    ZONES,
    /** It fits alone, but not beside higher priorities. */
    PRIORITY,
    /** A resource of shared tiles has run out, or no tile has enough of it. */
    CAPACITY,
    /** The shared tiles that it would need hold other replicas or allocators. */
    APART,
    /**
     * The shared tiles that it would need hold exclusive nodes, or it is exclusive and they hold
     * any.
     */
    EXCLUSIVE,
    /** It can run: the plan is not the best. */
    NOT_BEST,
    /** Time ran out before any cause was proven. */
    UNKNOWN;

    /** Returns the cause's name in output. */
    public String label() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }
}
