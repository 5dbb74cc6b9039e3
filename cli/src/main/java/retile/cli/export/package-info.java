/** The paper's integer linear program, written for other solvers to read. */
@NullMarked
package retile.cli.export;

import org.jspecify.annotations.NullMarked;
