/** Runs the protocol among tiles in memory, so that a real repair meets compiled code. */
@NullMarked
package retile.tile.warmup;

import org.jspecify.annotations.NullMarked;
