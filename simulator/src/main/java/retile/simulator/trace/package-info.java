/** The transcript of a run: each message, each decision with its reason, and each event. */
@NullMarked
package retile.simulator.trace;

import org.jspecify.annotations.NullMarked;
