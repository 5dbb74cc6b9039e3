/**
 * What a plan makes of each tile, for every kind of output. It uses only the API, since the console
 * bundle carries a copy.
 */
@NullMarked
package retile.render.tile;

import org.jspecify.annotations.NullMarked;
