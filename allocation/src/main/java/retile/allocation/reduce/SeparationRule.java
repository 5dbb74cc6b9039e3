package retile.allocation.reduce;

import java.util.List;

/**
 * Keeps instances out of each other's tiles or zones: no set of tiles holds items of two of them.
 * Its arrays are shared and must not be changed.
 *
 * @param instances the items of each instance; there are at least two instances
 * @param setsOf for each tile, the sets that it is in: the tile itself, or its zones
 * @param tilesOf for each set, its tiles
 */
@SuppressWarnings("ArrayRecordComponent") // Read in the innermost loops, and never compared.
public record SeparationRule(List<int[]> instances, int[][] setsOf, int[][] tilesOf) {}
