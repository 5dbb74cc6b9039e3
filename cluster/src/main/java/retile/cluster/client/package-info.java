/** An operator's end of a cluster's network. */
@NullMarked
package retile.cluster.client;

import org.jspecify.annotations.NullMarked;
