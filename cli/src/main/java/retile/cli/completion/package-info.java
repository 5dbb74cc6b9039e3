/** Shell completion, made from the command line's own model. */
@NullMarked
package retile.cli.completion;

import org.jspecify.annotations.NullMarked;
