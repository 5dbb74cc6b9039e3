package retile.cli.create;

import java.nio.ByteBuffer;

/**
 * One file of a new project.
 *
 * @param name its path within the project
 * @param purpose a few words for the list that the command prints
 * @param content its bytes
 * @param needed whether the project cannot work with another file in its place
 */
record ProjectFile(String name, String purpose, ByteBuffer content, boolean needed) {
  static ProjectFile needed(String name, String purpose, byte[] content) {
    return new ProjectFile(name, purpose, ByteBuffer.wrap(content).asReadOnlyBuffer(), true);
  }

  static ProjectFile optional(String name, String purpose, byte[] content) {
    return new ProjectFile(name, purpose, ByteBuffer.wrap(content).asReadOnlyBuffer(), false);
  }
}
