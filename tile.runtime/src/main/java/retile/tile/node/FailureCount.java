package retile.tile.node;

import java.util.function.Consumer;

/** Counts a node's failures on this tile, and says how long to wait after each. */
final class FailureCount {
  private static final int MOST_DOUBLINGS = 7;

  /** A node that is ready for so long has worked, and its failures count from zero again. */
  private static final long WORKING_MILLIS = 30_000;

  private final Consumer<String> onCrash;
  private int inARow;
  private int waits;
  private boolean hasWorked;

  /** {@code onCrash} is told the cause of each failure that is the node's own. */
  FailureCount(Consumer<String> onCrash) {
    this.onCrash = onCrash;
  }

  int inARow() {
    return inARow;
  }

  boolean hasWorked() {
    return hasWorked;
  }

  void onReadyFor(long millis) {
    if (millis >= WORKING_MILLIS) {
      hasWorked = true;
      inARow = 0;
      waits = 0;
    }
  }

  /** Counts the end of a run, and returns the number of timeouts to wait before the next. */
  int onEnded(String cause, boolean isFailure) {
    if (isFailure && NodeSupervisor.isOwnFailure(cause)) {
      onCrash.accept(cause);
    }
    inARow += isFailure ? 1 : 0;
    waits = isFailure ? waits + 1 : 1;
    return 1 << Math.min(waits - 1, MOST_DOUBLINGS);
  }

  /** Goes back to the shortest wait, and returns whether a longer one was in force. */
  boolean shortenWait() {
    boolean longer = waits > 1;
    waits = Math.min(waits, 1);
    return longer;
  }
}
