/**
 * How a tile or device is wired. Its host checks a file with these classes before the bundle reads
 * it.
 */
@NullMarked
package retile.hw.pi.settings;

import org.jspecify.annotations.NullMarked;
