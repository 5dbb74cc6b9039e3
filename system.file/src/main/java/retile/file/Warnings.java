package retile.file;

import java.util.function.Consumer;

/** Reports what is odd but usable, and decides what a mistake in a run-time key costs. */
final class Warnings {
  private final Consumer<String> sink;
  private final boolean running;

  /** With {@code running} false, the command ignores the keys of a running system. */
  Warnings(Consumer<String> sink, boolean running) {
    this.sink = sink;
    this.running = running;
  }

  void warn(SourcePosition place, String text) {
    sink.accept(place.say("warning: " + text));
  }

  /** Reads keys of a running system. To a command that ignores them, a bad value is a warning. */
  void whenRunning(Runnable read) {
    try {
      read.run();
    } catch (InputException e) {
      if (running || e instanceof InputException.UnknownKey) {
        throw e;
      }
      sink.accept(e.getMessage() + " (a warning only: this command ignores that key)");
    }
  }
}
