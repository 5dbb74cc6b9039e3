/** What the fan and its controllers send each other. */
@NullMarked
package retile.fan.wire;

import org.jspecify.annotations.NullMarked;
