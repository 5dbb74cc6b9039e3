package retile.simulator.check;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import retile.api.status.Epoch;
import retile.api.status.Order;

/**
 * Demands an order for each change of the drained tiles or the applications, from an operator who
 * had seen the change before it. An order that has taken effect has not seen its own change, so it
 * cannot account for a second.
 */
final class OrderCheck {
  private static final String APPLICATIONS = "the applications";

  private record GivenOrder(Order order, long seenEpoch) {}

  private final Consumer<InvariantViolation> violations;
  private final List<GivenOrder> given = new ArrayList<>();
  private final Map<String, Long> changedIn = new HashMap<>();

  OrderCheck(Consumer<InvariantViolation> violations) {
    this.violations = violations;
  }

  void onOrder(Order order, long seenEpoch) {
    given.add(new GivenOrder(order, seenEpoch));
  }

  /** Takes two plans in a row. */
  void onCommit(Epoch before, Epoch next) {
    for (String tile : next.drained()) {
      if (!before.drained().contains(tile)) {
        requireOrder(new Order.Drain(tile), "the drain of tile " + tile, next);
      }
    }
    for (String tile : before.drained()) {
      if (!next.drained().contains(tile)
          && next.configuration().map(present -> present.has(tile)).orElse(true)) {
        requireOrder(new Order.Undrain(tile), "the drain of tile " + tile, next);
      }
    }
    if (!next.configuration().equals(before.configuration())) {
      requireOrder(new Order.Apply(next.applications(), next.configuration()), APPLICATIONS, next);
    } else if (!next.applications().equals(before.applications())) {
      requireOrder(new Order.Apply(next.applications()), APPLICATIONS, next);
    }
  }

  private void requireOrder(Order order, String subject, Epoch epoch) {
    long last = changedIn.getOrDefault(subject, 0L);
    changedIn.put(subject, epoch.number());
    if (given.stream().noneMatch(each -> each.order().equals(order) && each.seenEpoch() >= last)) {
      violations.accept(
          new InvariantViolation(
              Invariant.ORDERS_IN_ORDER,
              "epoch "
                  + epoch.number()
                  + " changes "
                  + subject
                  + ", which no operator who had seen epoch "
                  + last
                  + " asked for"));
    }
  }
}
