package retile.allocation.reduce;

/**
 * One way to place a variable. Its arrays are shared and must not be changed.
 *
 * @param tiles the tile of each of the variable's nodes
 * @param resources what no other variable may use: its tiles, and its zones if it is spread
 * @param moves its share of the plan's moves
 * @param distance its share of the plan's distance, less the variable's least
 * @param footprint a number for its set of tiles, the same for all variables of a symmetry class
 * @param shareable whether it keeps no node where it was, and so suits any variable of its symmetry
 *     class equally
 */
@SuppressWarnings("ArrayRecordComponent") // Read in the innermost loops, and never compared.
public record PlacementChoice(
    int[] tiles, int[] resources, int moves, long distance, int footprint, boolean shareable) {}
