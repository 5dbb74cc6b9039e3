package retile.allocation.reduce;

/**
 * One variable of a {@link ReducedProblem}. Smaller values come first under the last criterion. Its
 * arrays are shared and must not be changed.
 *
 * @param scope what it decides
 * @param instance the instance that it places, wholly or in part; -1 if it assigns a zone
 * @param symmetryClass a number common to variables that can exchange their shareable choices; -1
 *     if there are no others
 * @param values its domain, ascending
 * @param choices what each value means, indexed by value
 * @param shareable for a variable of a whole instance, the shareable choices of its symmetry class,
 *     indexed by footprint; otherwise empty
 */
@SuppressWarnings("ArrayRecordComponent") // Read in the innermost loops, and never compared.
public record DecisionVariable(
    Scope scope,
    int instance,
    int symmetryClass,
    int[] values,
    PlacementChoice[] choices,
    PlacementChoice[] shareable) {
  /** What a variable decides. */
  public enum Scope {
    /** A whole instance. A value is the rank of one of its listed placements. */
    INSTANCE,
    /** One node of an instance that has too many placements to list. A value is a tile. */
    NODE,
    /** Which replica may use a zone, if they are placed node by node. It takes no tile. */
    ZONE
  }
}
