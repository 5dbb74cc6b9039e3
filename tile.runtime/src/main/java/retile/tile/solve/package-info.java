/**
 * Step 3 from heartbeat to started node: runs the tile's solvers on the allocators' merged view,
 * and finds out when one is wrong. The allocator takes the plan to {@code agreement}.
 */
@NullMarked
package retile.tile.solve;

import org.jspecify.annotations.NullMarked;
