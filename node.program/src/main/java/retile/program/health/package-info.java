/** Checks that a node is ready, and that it still works. */
@NullMarked
package retile.program.health;

import org.jspecify.annotations.NullMarked;
