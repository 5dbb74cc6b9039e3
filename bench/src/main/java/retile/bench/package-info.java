/** The benchmarks, which rewrite their sections of docs/performance.md. */
@NullMarked
package retile.bench;

import org.jspecify.annotations.NullMarked;
