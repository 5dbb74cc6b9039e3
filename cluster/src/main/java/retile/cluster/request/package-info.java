/** What operators ask of peers and what peers answer, as bytes. */
@NullMarked
package retile.cluster.request;

import org.jspecify.annotations.NullMarked;
