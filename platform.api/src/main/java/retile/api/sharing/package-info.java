/** What a solver implements, and is given, to place several nodes on a tile. */
@Export
@Version("1.0.0")
@NullMarked
package retile.api.sharing;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
