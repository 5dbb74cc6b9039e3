package retile.api.model;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import org.junit.jupiter.api.Test;

class LinkTest {
  @Test
  void equalsItsReverseAndKeepsTheOrderOfItsEnds() {
    assertEquals(new Link("a", "b"), new Link("b", "a"));
    assertEquals(new Link("a", "b").hashCode(), new Link("b", "a").hashCode());
    assertNotEquals(new Link("a", "b"), new Link("a", "c"));
    assertEquals("b-a", new Link("b", "a").toString());
  }

  @Test
  void refusesALoop() {
    assertThrows(IllegalArgumentException.class, () -> new Link("a", "a"));
  }
}
