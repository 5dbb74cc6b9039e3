/** The paper's LED application. */
@NullMarked
package retile.led;

import org.jspecify.annotations.NullMarked;
