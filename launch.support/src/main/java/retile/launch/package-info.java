/** Starts the jars that Bnd exports, and serves the bundle that has the main thread in each. */
@NullMarked
package retile.launch;

import org.jspecify.annotations.NullMarked;
