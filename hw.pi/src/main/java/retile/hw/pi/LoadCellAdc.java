package retile.hw.pi;

import java.io.IOException;
import java.util.OptionalInt;

/** A chip that turns a load cell's voltage into signed 24-bit counts. Used from one thread. */
interface LoadCellAdc {
  /** The lowest count, at which the input is out of range. */
  int MIN_COUNT = -(1 << 23);

  /** The highest count, at which the input is out of range. */
  int MAX_COUNT = (1 << 23) - 1;

  /** Returns a conversion not returned before, if there is one. May block. */
  OptionalInt poll(long nowMillis) throws IOException;

  /** Goes on with a chip that an earlier driver has set up. */
  default void resume(long nowMillis) {}
}
