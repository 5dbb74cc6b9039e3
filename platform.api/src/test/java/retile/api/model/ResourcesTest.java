package retile.api.model;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.math.BigDecimal;
import org.junit.jupiter.api.Test;

class ResourcesTest {
  @Test
  void keepsAmountsExactAndPrintsThemPlainly() {
    Resources amounts = of("a", "0.001", "b", "1e3", "c", "2.5000", "d", "1e12", "e", "-0.0");

    assertEquals(1, amounts.thousandths("a"));
    assertEquals(0, amounts.thousandths("absent"));
    assertEquals("{a: 0.001, b: 1000, c: 2.5, d: 1000000000000, e: 0}", amounts.toString());
  }

  @Test
  void ignoresOrderAndSpellingButNotAnAmountOfZero() {
    assertEquals(of("a", "1", "b", "2"), of("b", "2.0", "a", "1"));
    assertEquals(of("a", "1", "b", "2").hashCode(), of("b", "2.0", "a", "1").hashCode());
    assertNotEquals(Resources.NONE, of(Resources.NODES, "0"));
  }

  @Test
  void refusesWhatIsNotAnAmount() {
    assertRefused("must be at least 0", "cpu", "-0.001");
    assertRefused("must have at most three decimals", "cpu", "0.0005");
    assertRefused("must be within the limit of 1000000000000", "cpu", "1e999");
    assertRefused("must be a whole number", Resources.NODES, "1.5");
  }

  /** Takes each resource followed by its amount. */
  static Resources of(String... pairs) {
    Resources amounts = Resources.NONE;
    for (int at = 0; at < pairs.length; at += 2) {
      amounts = amounts.with(pairs[at], new BigDecimal(pairs[at + 1]));
    }
    return amounts;
  }

  private static void assertRefused(String message, String resource, String amount) {
    assertEquals(
        message,
        assertThrows(IllegalArgumentException.class, () -> of(resource, amount)).getMessage());
  }
}
