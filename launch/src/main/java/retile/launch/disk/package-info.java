/** Writes that survive a crash or a power loss. */
@NullMarked
package retile.launch.disk;

import org.jspecify.annotations.NullMarked;
