/** How a tile has programs run, and nodes checked and fenced. Applications need none of it. */
@Export
@Version("1.0.0")
@NullMarked
package retile.api.run;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
