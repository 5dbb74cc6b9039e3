/** The rule by which tiles, and the tools that operate them, know that enough members are there. */
@Export
@Version("1.0.0")
@NullMarked
package retile.api.quorum;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
