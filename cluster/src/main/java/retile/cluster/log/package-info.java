/** What nodes write: each tile's store, and the reading of all tiles' stores as one log. */
@NullMarked
package retile.cluster.log;

import org.jspecify.annotations.NullMarked;
