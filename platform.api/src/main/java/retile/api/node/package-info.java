/** What an application component implements, and how it reaches the rest of the system. */
@Export
@Version("1.1.0")
@NullMarked
package retile.api.node;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
