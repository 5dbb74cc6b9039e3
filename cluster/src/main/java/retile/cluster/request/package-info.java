/** What operators ask of nodes and what nodes answer, as bytes. */
@NullMarked
package retile.cluster.request;

import org.jspecify.annotations.NullMarked;
