/** The commands that operate a running cluster, from any machine that has its folder. */
@NullMarked
package retile.cli.operate;

import org.jspecify.annotations.NullMarked;
