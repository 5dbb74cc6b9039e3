package retile.program.process;

import java.util.Optional;

/**
 * How a guarded command ended.
 *
 * @param cause what ended it
 * @param status its exit status, if it exited
 * @param signal the name of the signal that such a status stands for, or else the empty text
 * @param cleanupFailure what went wrong with the cleanup, if anything did
 */
public record ProcessOutcome(
    EndCause cause, int status, String signal, Optional<String> cleanupFailure) {
  /** What can end a guarded command. */
  public enum EndCause {
    /** It ended by itself, or on SIGTERM. */
    EXIT,
    /** Its deadline came, perhaps before it had started. */
    DEADLINE,
    /** It was killed, as asked. */
    TOLD,
    /** It never started, as an earlier copy kept the lock. */
    BUSY,
    /** Its guard was killed, and so it was. */
    GUARD_LOST
  }

  /** Returns a phrase such as "exited with status 3". */
  public String describe() {
    return switch (cause) {
      case EXIT -> "exited with status " + status + meaning();
      case DEADLINE -> "was killed at its time limit";
      case TOLD -> "was killed";
      case BUSY -> "cannot start: an earlier copy on this tile has not ended";
      case GUARD_LOST -> "was killed, because the process that guards it had ended";
    };
  }

  private String meaning() {
    return switch (status) {
      case 126 -> " (a command is not executable)";
      case 127 -> " (a command is not found)";
      default -> signal.isEmpty() ? "" : " (signal SIG" + signal + ")";
    };
  }
}
