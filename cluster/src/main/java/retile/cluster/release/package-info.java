/** Which release of Retile this is. */
@NullMarked
package retile.cluster.release;

import org.jspecify.annotations.NullMarked;
