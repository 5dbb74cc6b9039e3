/**
 * The immutable model: platform, applications, faults and plans.
 *
 * <p>Every type here is safe to share between threads, and every collection it returns is
 * unmodifiable and has a repeatable order.
 */
@Export
@Version("1.2.0")
@NullMarked
package retile.api.model;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
