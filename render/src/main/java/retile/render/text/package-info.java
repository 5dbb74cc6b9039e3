/** What commands print: JSON for programs, and lines and drawings for people. */
@NullMarked
package retile.render.text;

import org.jspecify.annotations.NullMarked;
