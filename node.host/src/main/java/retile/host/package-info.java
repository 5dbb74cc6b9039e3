/** {@code retile node}: one tile or the fan node in a process of its own. */
@NullMarked
package retile.host;

import org.jspecify.annotations.NullMarked;
