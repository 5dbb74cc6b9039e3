/** Replaces a cluster's key while it runs: the operator's side, and each process's. */
@NullMarked
package retile.cluster.key;

import org.jspecify.annotations.NullMarked;
