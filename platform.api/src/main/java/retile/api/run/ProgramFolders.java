package retile.api.run;

import java.nio.file.Path;

/**
 * Where a tile's programs find and keep their files. The host offers it as a service.
 *
 * @param system the folder of the system file, as an absolute path
 * @param work the folder that has a working folder for each node, as an absolute path
 */
public record ProgramFolders(Path system, Path work) {}
