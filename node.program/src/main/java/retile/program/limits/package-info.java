/** What the kernel enforces on a tile's nodes: the limits of cgroups, and the watchdog. */
@NullMarked
package retile.program.limits;

import org.jspecify.annotations.NullMarked;
