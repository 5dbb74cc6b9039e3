/** Measures simulated meshes of up to 1,024 tiles. */
@NullMarked
package retile.bench.scale;

import org.jspecify.annotations.NullMarked;
