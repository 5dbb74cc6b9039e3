/** What both ends of a rolling deploy share: jars, releases and requests. */
@NullMarked
package retile.cluster.deploy;

import org.jspecify.annotations.NullMarked;
