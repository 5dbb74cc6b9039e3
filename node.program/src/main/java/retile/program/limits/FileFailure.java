package retile.program.limits;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;

/** Puts the failure of a file operation in words. */
final class FileFailure {
  private FileFailure() {}

  /** Returns the cause, with the file's name if the failure has one. */
  static String describe(IOException failure) {
    if (failure instanceof AccessDeniedException) {
      return failure.getMessage() + ": permission denied";
    }
    return failure.getMessage() + (failure instanceof NoSuchFileException ? " does not exist" : "");
  }
}
