package retile.program.process;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * The files that a guard looks after for a node's program.
 *
 * @param lock keeps the program from starting while an earlier copy on this tile is left
 * @param temporary files and empty folders to delete if the program is killed, as the JVM may be
 *     gone
 * @param cgroup the folder of the cgroup that the program runs in, if it has one
 */
public record NodeFiles(Path lock, List<Path> temporary, Optional<Path> cgroup) {}
