/** The fan's controller, which runs on the tiles. */
@NullMarked
package retile.fan;

import org.jspecify.annotations.NullMarked;
