/** Stops the whole cluster with no replanning, and waits for its tiles when it starts again. */
@NullMarked
package retile.tile.stop;

import org.jspecify.annotations.NullMarked;
