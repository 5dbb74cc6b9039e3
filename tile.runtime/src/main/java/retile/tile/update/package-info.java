/** Judges an update by its new nodes, and keeps the earlier versions that a plan can go back to. */
@NullMarked
package retile.tile.update;

import org.jspecify.annotations.NullMarked;
