/** The command that writes a project to start from. */
@NullMarked
package retile.cli.create;

import org.jspecify.annotations.NullMarked;
