/** The search on platforms whose tiles are shared, where placing nodes is bin packing. */
@NullMarked
package retile.solver.search.sharing;

import org.jspecify.annotations.NullMarked;
