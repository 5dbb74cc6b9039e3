/** Runs programs as nodes. */
@NullMarked
package retile.program;

import org.jspecify.annotations.NullMarked;
