/** The smallest possible solver. */
@NullMarked
package example.greedy;

import org.jspecify.annotations.NullMarked;
