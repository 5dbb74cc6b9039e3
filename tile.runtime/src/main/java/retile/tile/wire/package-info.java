/**
 * The messages that every step from heartbeat to started node sends, and the bytes on the network
 * and on disk. Both formats start with their version.
 */
@NullMarked
package retile.tile.wire;

import org.jspecify.annotations.NullMarked;
