package retile.program.process;

import java.nio.file.Path;
import java.util.List;

/**
 * The files that a guard looks after for a node's program.
 *
 * @param lock keeps the program from starting while an earlier copy on this tile is left
 * @param temporary files and empty folders to delete if the program is killed, as the JVM may be
 *     gone
 */
public record NodeFiles(Path lock, List<Path> temporary) {}
