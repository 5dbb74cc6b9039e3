/**
 * Runs every step from heartbeat to started node among tiles in memory, so that the JVM has
 * compiled them before the first real repair.
 */
@NullMarked
package retile.tile.warmup;

import org.jspecify.annotations.NullMarked;
