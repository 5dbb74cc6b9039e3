/** What packing and matching share: the problem as arrays, the best plan so far, and the budget. */
@NullMarked
package retile.solver.search.core;

import org.jspecify.annotations.NullMarked;
