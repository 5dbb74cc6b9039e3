package retile.program.health;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import retile.api.model.Program;
import retile.program.process.GuardedProcess;
import retile.program.process.ProcessOutcome;
import retile.program.process.ProcessOutput;
import retile.program.process.ProgramThreads;
import retile.program.process.Workplace;

/** Passes if a command exits with status 0. It runs under a guard, like a program. */
public final class CommandCheck implements HealthProbe {
  private final List<String> command;
  private final Workplace place;
  private @Nullable GuardedProcess current;
  private boolean cancelled;

  /** Runs the command where the node's program runs. */
  public CommandCheck(List<String> command, Workplace place) {
    this.command = command;
    this.place = place;
  }

  @Override
  public Optional<String> check(Duration limit) throws InterruptedException {
    Optional<String> unfit = place.whyNotRunnable(command);
    if (unfit.isPresent()) {
      return unfit;
    }
    OptionalLong deadline = OptionalLong.of(ProgramThreads.millis() + limit.toMillis());
    ProcessOutput output = new ProcessOutput(line -> {});
    GuardedProcess process = new GuardedProcess(() -> deadline, output);
    synchronized (this) {
      current = process;
      if (cancelled) {
        process.kill();
      }
    }
    try {
      ProcessOutcome outcome = process.run(Program.of(command), place, Optional.empty(), pid -> {});
      if (outcome.cause() == ProcessOutcome.EndCause.EXIT && outcome.status() == 0) {
        return Optional.empty();
      }
      String how =
          outcome.cause() == ProcessOutcome.EndCause.DEADLINE
              ? "timed out after " + limit.toMillis() + " ms"
              : outcome.describe();
      return Optional.of("the check's command " + how + output.quoteAfter(" and printed: "));
    } catch (IOException e) {
      return Optional.of("the check's command cannot start: " + e.getMessage());
    }
  }

  /** The thread is not interrupted, so that it waits until the command has gone. */
  @Override
  public synchronized void cancel(Thread checking) {
    cancelled = true;
    if (current != null) {
      current.kill();
    }
  }
}
