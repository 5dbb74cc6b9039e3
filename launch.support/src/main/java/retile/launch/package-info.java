/** Starts Felix frameworks with the bundles that the run descriptors resolved to. */
@NullMarked
package retile.launch;

import org.jspecify.annotations.NullMarked;
