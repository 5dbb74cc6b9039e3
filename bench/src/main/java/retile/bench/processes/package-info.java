/** Measures the paper's system as 17 processes. */
@NullMarked
package retile.bench.processes;

import org.jspecify.annotations.NullMarked;
