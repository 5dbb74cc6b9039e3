/**
 * Step 1 from heartbeat to started node: sends heartbeats, routes messages, and tracks which peers
 * are in contact. The failure detector in {@code allocator} reads the result.
 */
@NullMarked
package retile.tile.net;

import org.jspecify.annotations.NullMarked;
