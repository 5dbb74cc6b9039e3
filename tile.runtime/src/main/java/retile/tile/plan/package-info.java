/**
 * The values that every step from heartbeat to started node shares: views, plans, and what follows
 * from them. Tiles and links are positions here.
 */
@NullMarked
package retile.tile.plan;

import org.jspecify.annotations.NullMarked;
