/** System, scenario and plan files: reading them as people save them, and writing them back. */
@NullMarked
package retile.file;

import org.jspecify.annotations.NullMarked;
