/** Evens out a plan on a shared platform, which fewest moves alone would never do. */
@NullMarked
package retile.allocation.balance;

import org.jspecify.annotations.NullMarked;
