/** The demo: a framework or a process for each tile and device, in real time, with a shell. */
@NullMarked
package retile.demo;

import org.jspecify.annotations.NullMarked;
