/** Serves {@code RETILE_SOCKET}, by which a program does what a component does with its context. */
@NullMarked
package retile.program.socket;

import org.jspecify.annotations.NullMarked;
