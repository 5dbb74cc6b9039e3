/** Virtual time, network, disks and solvers around the production tile and fan code. */
@NullMarked
package retile.simulator.virtual;

import org.jspecify.annotations.NullMarked;
