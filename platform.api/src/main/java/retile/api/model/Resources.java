package retile.api.model;

import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * Exact amounts of named resources: what a tile has, or what a node needs. Amounts are kept as
 * whole thousandths, so that sums never round. Immutable.
 */
public final class Resources {
  /** No amount of anything. */
  public static final Resources NONE = new Resources(Map.of());

  /** The resource of which every node needs one. A tile has no limit unless it is given one. */
  public static final String NODES = "nodes";

  /** The thousandths in an amount of 1. */
  public static final long ONE = 1_000;

  /** The largest amount. */
  public static final long LARGEST_AMOUNT = 1_000_000_000_000L;

  private static final int DECIMALS = 3;

  private final Map<String, Long> thousandths;

  private Resources(Map<String, Long> thousandths) {
    this.thousandths = Frozen.map(thousandths);
  }

  /**
   * Returns these amounts with one added or replaced.
   *
   * @throws IllegalArgumentException if the amount is negative, is above {@link #LARGEST_AMOUNT},
   *     has more than three decimals, or is a fraction of {@link #NODES}
   */
  public Resources with(String resource, BigDecimal amount) {
    return with(of(Map.of(resource, amount)));
  }

  /** Returns these amounts with others laid over them, resource by resource. */
  public Resources with(Resources over) {
    if (over.thousandths.isEmpty()) {
      return this;
    }
    Map<String, Long> both = new LinkedHashMap<>(thousandths);
    both.putAll(over.thousandths);
    return new Resources(both);
  }

  /**
   * Returns the given amounts, in the map's order.
   *
   * @throws IllegalArgumentException as {@link #with(String, BigDecimal)} does
   */
  public static Resources of(Map<String, BigDecimal> amounts) {
    Map<String, Long> thousandths = new LinkedHashMap<>();
    amounts.forEach(
        (resource, amount) -> thousandths.put(resource, toThousandths(resource, amount)));
    return new Resources(thousandths);
  }

  /** Returns the resources that have an amount, even one of 0, in the order given. */
  public Set<String> names() {
    return thousandths.keySet();
  }

  /** Returns the amount of a resource in thousandths; 0 if it has none. */
  public long thousandths(String resource) {
    return thousandths.getOrDefault(resource, 0L);
  }

  /** Returns the amount that so many thousandths are, with no trailing zero after the point. */
  public static BigDecimal amount(long thousandths) {
    BigDecimal amount = BigDecimal.valueOf(thousandths, DECIMALS).stripTrailingZeros();
    return amount.scale() < 0 ? amount.setScale(0) : amount;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Resources that && thousandths.equals(that.thousandths);
  }

  @Override
  public int hashCode() {
    return thousandths.hashCode();
  }

  @Override
  public String toString() {
    StringJoiner text = new StringJoiner(", ", "{", "}");
    thousandths.forEach((resource, each) -> text.add(resource + ": " + amount(each)));
    return text.toString();
  }

  private static long toThousandths(String resource, BigDecimal amount) {
    int decimals = amount.stripTrailingZeros().scale();
    if (amount.signum() < 0) {
      throw new IllegalArgumentException("must be at least 0");
    }
    if (amount.compareTo(BigDecimal.valueOf(LARGEST_AMOUNT)) > 0) {
      throw new IllegalArgumentException("must be within the limit of " + LARGEST_AMOUNT);
    }
    if (resource.equals(NODES) && decimals > 0) {
      throw new IllegalArgumentException("must be a whole number");
    }
    if (decimals > DECIMALS) {
      throw new IllegalArgumentException("must have at most three decimals");
    }
    return amount.movePointRight(DECIMALS).longValueExact();
  }
}
