package retile.allocation.reduce;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import retile.allocation.kit.CountingBudget;
import retile.api.solver.Budget;

class LibraryLoaderTest {
  private final Semaphore mayFinish = new Semaphore(0);
  private final AtomicInteger runs = new AtomicInteger();
  private final LibraryLoader loader =
      new LibraryLoader(
          "test-load",
          () -> {
            mayFinish.acquireUninterruptibly();
            runs.incrementAndGet();
          });

  @Test
  void aShortSolveLeavesTheLoadingToFinishForTheNext() {
    assertThrows(SolveAbortedException.class, () -> loader.await(Budget.of(Duration.ZERO)));
    mayFinish.release(2);
    CountingBudget budget = new CountingBudget(10);
    loader.await(budget);
    assertEquals(1, runs.get());
    assertEquals(0, budget.polls());
  }

  @Test
  void anInterruptEndsTheWaitAndStaysSet() {
    Thread.currentThread().interrupt();
    assertThrows(SolveAbortedException.class, () -> loader.await(Budget.of(Duration.ofHours(1))));
    assertTrue(Thread.interrupted());
    mayFinish.release();
  }

  @Test
  void aFailedLoadDoesNotBlockSolves() {
    LibraryLoader broken =
        new LibraryLoader(
            "test-load",
            () -> {
              throw new NoClassDefFoundError();
            });
    Budget budget = Budget.of(Duration.ofMinutes(1));
    broken.await(budget);
    assertFalse(budget.isSpent());
  }
}
