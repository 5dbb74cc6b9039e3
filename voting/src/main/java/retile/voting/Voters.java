package retile.voting;

import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.osgi.service.component.annotations.Component;
import retile.api.voting.Consensus;
import retile.api.voting.Voting;

/** The paper's majority vote (its section IV-A), exact and with a tolerance. */
@Component
public final class Voters implements Voting {
  @Override
  public <T> Optional<T> exact(Collection<T> answers, int replicas) {
    return answers.stream()
        .filter(answer -> 2L * Collections.frequency(answers, answer) > replicas)
        .findFirst();
  }

  @Override
  public Optional<Consensus> tolerant(Map<String, Double> answers, double tolerance) {
    double[] values =
        answers.values().stream()
            .mapToDouble(Double::doubleValue)
            .filter(Double::isFinite)
            .sorted()
            .toArray();
    int first = 0;
    int size = 0;
    boolean contested = false;
    for (int from = 0, to = 0; from < values.length; from++) {
      while (to < values.length && values[to] - values[from] <= tolerance) {
        to++;
      }
      if (to - from > size) {
        first = from;
        size = to - from;
        contested = false;
      } else if (to - from == size && from >= first + size) {
        contested = true;
      }
    }
    if (size < 2 || contested) {
      return Optional.empty();
    }
    double low = values[first];
    double high = values[first + size - 1];
    double median = values[first + (size - 1) / 2] / 2 + values[first + size / 2] / 2;
    // A value near the group's edge is not outvoted: the odd one may be in the group instead.
    List<String> outvoted =
        answers.entrySet().stream()
            .filter(
                entry ->
                    !(low - entry.getValue() <= tolerance && entry.getValue() - high <= tolerance))
            .map(Map.Entry::getKey)
            .toList();
    return Optional.of(new Consensus(median, outvoted));
  }
}
