/** A node that keeps its state when it moves to another tile. */
@NullMarked
package example.counter;

import org.jspecify.annotations.NullMarked;
