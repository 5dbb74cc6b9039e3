package retile.tile.host;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import retile.api.hardware.Board;
import retile.api.hardware.Colour;

/** The tile's one RGB LED. It shows the colour of the node that last set one. Thread-safe. */
public final class SharedLed {
  private final Board board;
  private final Deque<Map.Entry<Object, Colour>> shown = new ArrayDeque<>();

  /** Takes the tile's board. */
  public SharedLed(Board board) {
    this.board = board;
  }

  /** Sets a node's colour. When a node turns its colour off, the one before it shows again. */
  synchronized void show(Object node, Colour colour) {
    boolean wasShown = shown.removeIf(entry -> entry.getKey().equals(node));
    if (!colour.equals(Colour.OFF)) {
      shown.push(Map.entry(node, colour));
    }
    if (wasShown || !colour.equals(Colour.OFF) || shown.isEmpty()) {
      board.showColour(shown.isEmpty() ? Colour.OFF : shown.element().getValue());
    }
  }
}
