package retile.allocation.reduce;

/**
 * One decision of a {@link ReducedProblem}: which value to take. Smaller values come first under
 * the fourth criterion. Its arrays are shared and must not be changed.
 *
 * @param scope what is decided
 * @param instance the instance that it places, or part of; -1 for the owner of a zone
 * @param symmetryClass a number shared by variables that can exchange shareable choices; -1 if
 *     there are none
 * @param values what it may take, ascending
 * @param choices what each value means, indexed by value
 * @param shareable the shareable choices of a whole variable's symmetry class, by footprint;
 *     otherwise none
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
