package retile.bench.soak;

import java.util.function.Supplier;

/** Takes the outcome of each application of a check. */
interface SoakVerdicts {
  void pass(SoakCheck check);

  void fail(SoakCheck check, String detail);

  /** Passes or fails, and returns which. */
  default boolean expect(SoakCheck check, boolean holds, Supplier<String> detail) {
    if (holds) {
      pass(check);
    } else {
      fail(check, detail.get());
    }
    return holds;
  }
}
