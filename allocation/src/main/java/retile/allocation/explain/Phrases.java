package retile.allocation.explain;

import java.math.BigDecimal;
import java.util.List;
import retile.api.model.Resources;

/** Parts of the sentences that give a reason. */
final class Phrases {
  private static final int MOST_LISTED = 4;

  private Phrases() {}

  /** Returns "a, b and c", or the first few and how many more there are. */
  static String listed(List<String> items) {
    int last = Math.min(items.size() - 1, MOST_LISTED);
    String end = last < items.size() - 1 ? (items.size() - last) + " more" : items.get(last);
    return last == 0 ? end : String.join(", ", items.subList(0, last)) + " and " + end;
  }

  /** Returns a tile's name, as "tile 3" if it could be taken for an amount. */
  static String tile(String name) {
    return name.matches("(?s)\\d.*") ? "tile " + name : name;
  }

  static String tiles(List<String> names) {
    return listed(names.stream().map(Phrases::tile).toList());
  }

  static String tiles(int count) {
    return count + (count == 1 ? " tile" : " tiles");
  }

  /** Returns "2 cpu", or "room for 2 nodes". */
  static String amountOf(String resource, BigDecimal amount) {
    String number = number(amount);
    if (resource.equals(Resources.NODES)) {
      return "room for " + number + (number.equals("1") ? " node" : " nodes");
    }
    return number + " " + resource;
  }

  static String number(BigDecimal amount) {
    return amount.stripTrailingZeros().toPlainString();
  }
}
