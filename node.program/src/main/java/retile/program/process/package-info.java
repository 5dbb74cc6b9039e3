/** Runs a command under a guard, which ends it even if the JVM cannot. */
@NullMarked
package retile.program.process;

import org.jspecify.annotations.NullMarked;
