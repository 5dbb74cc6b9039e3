/** Turns the web console on, and feeds it. */
@NullMarked
package retile.render.web;

import org.jspecify.annotations.NullMarked;
