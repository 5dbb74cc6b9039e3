package retile.host;

import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import retile.render.text.ExitStatus;

/** Turns SIGTERM and Ctrl-C into an orderly stop, whose exit status is the command's own. */
final class Termination {
  /** A stop that hangs must still end. */
  private static final long LIMIT_SECONDS = 25;

  private final Thread hook = new Thread(this::stop, "retile-stop");
  private final CompletableFuture<Integer> exitStatus = new CompletableFuture<>();
  private CompletableFuture<StopReason> ending = new CompletableFuture<>();
  private Optional<StopReason> last = Optional.empty();

  Termination() {
    Runtime.getRuntime().addShutdownHook(hook);
  }

  /** Returns what ends the next run. A signal completes it, or already has. */
  synchronized CompletableFuture<StopReason> nextEnding() {
    ending = new CompletableFuture<>();
    last.ifPresent(ending::complete);
    return ending;
  }

  /** Says that the node has stopped. */
  void finish(int status) {
    exitStatus.complete(status);
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException alreadyExiting) {
      // The hook ends the process.
    }
  }

  /** Ends the present run, and any that follows. */
  synchronized void end(StopReason how) {
    last = Optional.of(how);
    ending.complete(how);
  }

  private void stop() {
    end(StopReason.STOP);
    // Returning would end the process with status 143, which supervisors take for a failure.
    Runtime.getRuntime()
        .halt(exitStatus.completeOnTimeout(ExitStatus.NO, LIMIT_SECONDS, TimeUnit.SECONDS).join());
  }
}
