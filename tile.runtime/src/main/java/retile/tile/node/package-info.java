/**
 * Step 6 from heartbeat to started node, and the last: starts the node that {@code rollout} names,
 * restarts it if it fails, and carries its messages and snapshots.
 */
@NullMarked
package retile.tile.node;

import org.jspecify.annotations.NullMarked;
