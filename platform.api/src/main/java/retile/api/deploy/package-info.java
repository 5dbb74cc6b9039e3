/** How a host has the bundles of a deploy folder started, checked and replaced. */
@Export
@Version("1.0.0")
@NullMarked
package retile.api.deploy;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
