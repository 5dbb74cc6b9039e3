/**
 * Step 5 from heartbeat to started node: orders the stops and starts that a committed plan calls
 * for, and tells {@code node} when it is this tile's turn.
 */
@NullMarked
package retile.tile.rollout;

import org.jspecify.annotations.NullMarked;
