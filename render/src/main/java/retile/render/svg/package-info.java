/** Draws plans as SVG, for {@code solve --svg} and for the web console. */
@NullMarked
package retile.render.svg;

import org.jspecify.annotations.NullMarked;
