/** Solving and checking: what an allocator, a voter or a tool asks about plans. */
@Export
@Version("1.1.0")
@NullMarked
package retile.api.allocation;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
