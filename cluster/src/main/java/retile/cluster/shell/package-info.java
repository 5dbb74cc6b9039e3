/** A running node's Felix shell, on a Unix socket that only its owner can reach. */
@NullMarked
package retile.cluster.shell;

import org.jspecify.annotations.NullMarked;
