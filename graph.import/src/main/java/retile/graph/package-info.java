/** Reads other tools' graph files, and turns them into platforms and applications. */
@NullMarked
package retile.graph;

import org.jspecify.annotations.NullMarked;
