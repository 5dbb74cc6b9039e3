/** One framework's deploy folder: bundles are replaced only by ones that work. */
@NullMarked
package retile.deploy.folder;

import org.jspecify.annotations.NullMarked;
