/** The fan's own process: samples the thrust, votes on the commands, drives the motor. */
@NullMarked
package retile.fan.device;

import org.jspecify.annotations.NullMarked;
