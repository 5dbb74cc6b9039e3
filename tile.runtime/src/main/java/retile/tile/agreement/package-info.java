/**
 * The agreement on one epoch's plan: multicoordinated Paxos with the allocators as coordinators.
 *
 * <p>Plain single-threaded code with no clock, thread or socket. Tiles are positions, and the plan
 * is an opaque value.
 */
@NullMarked
package retile.tile.agreement;

import org.jspecify.annotations.NullMarked;
