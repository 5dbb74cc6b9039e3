/** Keeps two copies of a fenced node from running at once, and numbers the copies of a node. */
@NullMarked
package retile.tile.fencing;

import org.jspecify.annotations.NullMarked;
