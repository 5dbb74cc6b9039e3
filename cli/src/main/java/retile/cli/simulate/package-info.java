/** The {@code simulate} command. */
@NullMarked
package retile.cli.simulate;

import org.jspecify.annotations.NullMarked;
