/** The commands that start the jars that Bnd exports: {@code demo} and {@code node}. */
@NullMarked
package retile.cli.run;

import org.jspecify.annotations.NullMarked;
