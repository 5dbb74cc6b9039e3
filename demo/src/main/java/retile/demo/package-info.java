/** {@code retile demo}: a framework for each tile and the fan node, in one JVM, in real time. */
@NullMarked
package retile.demo;

import org.jspecify.annotations.NullMarked;
