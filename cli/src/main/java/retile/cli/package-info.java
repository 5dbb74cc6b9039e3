/** The command line, the run descriptors and the in-framework tests. */
@NullMarked
package retile.cli;

import org.jspecify.annotations.NullMarked;
