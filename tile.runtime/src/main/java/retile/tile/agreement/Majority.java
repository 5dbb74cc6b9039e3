package retile.tile.agreement;

import java.util.Collection;
import java.util.Optional;
import java.util.function.BiPredicate;

/** The exact voter. */
public final class Majority {
  private Majority() {}

  /** Returns an answer that more than half of {@code replicas} gave, if there is one. */
  public static <T> Optional<T> of(Collection<T> answers, int replicas, BiPredicate<T, T> same) {
    for (T candidate : answers) {
      if (holds(answers.stream().filter(other -> same.test(candidate, other)).count(), replicas)) {
        return Optional.of(candidate);
      }
    }
    return Optional.empty();
  }

  /** Returns whether {@code count} is more than half of {@code replicas}. */
  public static boolean holds(long count, int replicas) {
    return 2 * count > replicas;
  }
}
