/**
 * What the process around a framework gives a tile or the fan's process: a name, a network, a disk
 * and a place to report. The demo, the simulator and a real machine differ only in these.
 */
@Export
@Version("1.1.0")
@NullMarked
package retile.api.host;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
