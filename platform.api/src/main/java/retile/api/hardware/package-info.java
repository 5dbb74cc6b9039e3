/** The devices of a tile and of the fan's process, real or simulated. */
@Export
@Version("1.0.0")
@NullMarked
package retile.api.hardware;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
