/** Measures how far solves exceed their time limit. */
@NullMarked
package retile.bench.limits;

import org.jspecify.annotations.NullMarked;
