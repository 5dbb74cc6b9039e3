/**
 * What the Choco and ojAlgo solvers share: reductions that keep the best plan (listed placements,
 * merged nodes, dominance, symmetry and counting), and the order in which the criteria are
 * optimised. It depends on the API alone, so each of the two bundles embeds its own copy.
 */
@NullMarked
package retile.allocation.reduce;

import org.jspecify.annotations.NullMarked;
