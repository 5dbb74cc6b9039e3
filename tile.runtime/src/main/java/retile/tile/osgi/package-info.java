/**
 * The Declarative Services components that drive the steps from heartbeat to started node, and give
 * them their threads and services.
 */
@NullMarked
package retile.tile.osgi;

import org.jspecify.annotations.NullMarked;
