/** Writes that survive a crash or a power loss. */
@NullMarked
package retile.cluster.disk;

import org.jspecify.annotations.NullMarked;
