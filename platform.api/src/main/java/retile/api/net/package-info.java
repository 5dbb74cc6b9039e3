/** The network between the nodes of a cluster, and from an operator's command to them. */
@Export
@Version("1.1.0")
@NullMarked
package retile.api.net;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
