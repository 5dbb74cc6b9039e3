/**
 * Step 2 from heartbeat to started node: the allocator replica. It turns the silences that {@code
 * net} found into a view of the faults, merges that with the other replicas' views, has {@code
 * solve} find a plan, and picks the plan to vote for.
 */
@NullMarked
package retile.tile.allocator;

import org.jspecify.annotations.NullMarked;
