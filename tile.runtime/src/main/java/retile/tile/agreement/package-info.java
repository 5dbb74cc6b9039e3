/**
 * The agreement on one epoch's plan: multicoordinated Paxos with the allocators as coordinators.
 *
 * <p>Plain single-threaded code with no clock, thread or socket. Tiles are positions, and the plan
 * is an opaque value. The tile's bundle links a private copy of this package, so that the protocol
 * is no part of the public API.
 */
@NullMarked
package retile.tile.agreement;

import org.jspecify.annotations.NullMarked;
