/** What a running tile or device shows of itself. Snapshots are immutable. */
@Export
@Version("1.2.0")
@NullMarked
package retile.api.status;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
