/**
 * What the steps from heartbeat to started node need from outside: network, disk, solvers and
 * threads for nodes. A Felix framework and the simulator each supply their own.
 */
@NullMarked
package retile.tile.host;

import org.jspecify.annotations.NullMarked;
