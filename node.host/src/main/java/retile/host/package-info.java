/**
 * The components that make a framework one tile or device of a cluster, in a process of its own.
 */
@NullMarked
package retile.host;

import org.jspecify.annotations.NullMarked;
