/** Compares the three solvers with CP-SAT and GLPK. */
@NullMarked
package retile.bench.solvers;

import org.jspecify.annotations.NullMarked;
