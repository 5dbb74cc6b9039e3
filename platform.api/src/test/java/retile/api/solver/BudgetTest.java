package retile.api.solver;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

class BudgetTest {
  @Test
  void aLimitOfZeroOrLessIsSpentAtOnce() {
    for (Duration limit : List.of(Duration.ZERO, Duration.ofSeconds(-1))) {
      assertTrue(Budget.of(limit).isSpent());
      assertEquals(Duration.ZERO, Budget.of(limit).remaining());
    }
  }

  @Test
  void whatRemainsNeverGrowsOrExceedsTheLimit() {
    Duration limit = Duration.ofDays(1);
    Budget budget = Budget.of(limit);
    Duration first = budget.remaining();

    assertFalse(budget.isSpent());
    assertTrue(first.compareTo(limit) <= 0);
    assertTrue(budget.remaining().compareTo(first) <= 0);
  }

  @Test
  void aLimitTooLongForNanosecondsDoesNotOverflow() {
    Budget budget = Budget.of(ChronoUnit.FOREVER.getDuration());
    assertFalse(budget.isSpent());
    assertTrue(budget.remaining().toDays() > 100 * 365);
  }

  @Test
  void cancellingSpendsIt() {
    AtomicBoolean cancelled = new AtomicBoolean();
    Budget budget = Budget.of(Duration.ofDays(1), cancelled::get);
    assertFalse(budget.isSpent());
    cancelled.set(true);
    assertTrue(budget.isSpent());
  }
}
