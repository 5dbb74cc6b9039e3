/** Rolls a bundle across a cluster, and lets a peer that was away catch up from its peers. */
@NullMarked
package retile.deploy.agent;

import org.jspecify.annotations.NullMarked;
