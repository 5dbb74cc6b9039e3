/** Measures the demo's start-up, memory and recovery. */
@NullMarked
package retile.bench.recovery;

import org.jspecify.annotations.NullMarked;
