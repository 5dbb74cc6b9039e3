/** The cluster folder: what {@code retile init} writes, and every peer and command reads. */
@NullMarked
package retile.cluster.folder;

import org.jspecify.annotations.NullMarked;
