/** What nodes write, and how operators read it. */
@Export
@Version("1.0.0")
@NullMarked
package retile.api.log;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
