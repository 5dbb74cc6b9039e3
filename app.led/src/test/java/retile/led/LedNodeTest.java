package retile.led;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import retile.api.hardware.Colour;
import retile.api.node.NodeContext;

class LedNodeTest {
  @Test
  void showsTheColourOfEitherSpellingOrBlue() {
    assertEquals(List.of(Colour.RED), shown(Map.of("color", "Red", "colour", "green")));
    assertEquals(List.of(Colour.GREEN), shown(Map.of("colour", "green")));
    assertEquals(List.of(Colour.BLUE), shown(Map.of()));
  }

  @Test
  void anUnknownColourIsRefusedWithTheChoices() {
    assertEquals(
        "color \"pink\" is not one of [off, red, green, blue, yellow, magenta, cyan, white]",
        assertThrows(IllegalArgumentException.class, () -> shown(Map.of("color", "pink")))
            .getMessage());
  }

  private static List<Object> shown(Map<String, String> settings) {
    List<Object> shown = new ArrayList<>();
    InvocationHandler context =
        (proxy, method, args) ->
            switch (method.getName()) {
              case "settings" -> settings;
              case "showColour" -> shown.add(args[0]);
              default -> throw new AssertionError(method);
            };
    new LedNode()
        .start(
            (NodeContext)
                Proxy.newProxyInstance(
                    NodeContext.class.getClassLoader(),
                    new Class<?>[] {NodeContext.class},
                    context));
    return shown;
  }
}
