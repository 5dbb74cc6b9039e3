/** The commands that work on files alone, on the plain class path with no framework. */
@NullMarked
package retile.cli.offline;

import org.jspecify.annotations.NullMarked;
