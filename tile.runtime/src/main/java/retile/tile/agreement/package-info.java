/**
 * Step 4 from heartbeat to started node: commits one of the allocators' plans, for {@code rollout}
 * to carry out. It is multicoordinated Paxos, with the allocators as coordinators.
 *
 * <p>Plain single-threaded code with no clock, thread or socket. Tiles are positions, and the plan
 * is an opaque value.
 */
@NullMarked
package retile.tile.agreement;

import org.jspecify.annotations.NullMarked;
