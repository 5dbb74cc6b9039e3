/** Fault histories, played by the demo in real time and by the simulator in virtual time. */
@NullMarked
package retile.scenario;

import org.jspecify.annotations.NullMarked;
