/** Runs five processes for a long time under random faults and changes, and checks them. */
@NullMarked
package retile.bench.soak;

import org.jspecify.annotations.NullMarked;
