/** What the web console is given to show, and where it listens. */
@NullMarked
package retile.render.web;

import org.jspecify.annotations.NullMarked;
