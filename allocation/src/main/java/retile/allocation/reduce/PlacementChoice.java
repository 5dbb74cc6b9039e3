package retile.allocation.reduce;

/**
 * What one value of a variable means. Its arrays are shared and must not be changed.
 *
 * @param tiles the tile of each node that the variable places
 * @param resources what no other variable may use: its tiles, and its zones if it is spread
 * @param moves its share of the plan's moves
 * @param distance its share of the plan's distance, minus the least among the variable's choices
 * @param footprint a number for its set of tiles, the same for all variables of a symmetry class
 * @param shareable whether it keeps no node on its previous tile, and so costs the same for every
 *     variable of its symmetry class
 */
@SuppressWarnings("ArrayRecordComponent") // Read in the innermost loops, and never compared.
public record PlacementChoice(
    int[] tiles, int[] resources, int moves, long distance, int footprint, boolean shareable) {}
