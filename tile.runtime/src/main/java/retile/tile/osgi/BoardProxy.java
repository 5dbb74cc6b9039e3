package retile.tile.osgi;

import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;
import retile.api.hardware.Board;
import retile.api.hardware.Colour;

/**
 * The board of whichever driver is there, so that the tile outlives it. With no driver the switches
 * stay as they last were, and the next driver is told what the LEDs should show.
 */
@Component(service = BoardProxy.class)
public final class BoardProxy implements Board {
  private @Nullable Board board;
  private boolean healthy;
  private Colour colour = Colour.OFF;
  private boolean corrupt;
  private boolean crash;

  @Reference(cardinality = ReferenceCardinality.OPTIONAL, policy = ReferencePolicy.DYNAMIC)
  synchronized void bindBoard(Board next) {
    next.showHealth(healthy);
    next.showColour(colour);
    board = next;
  }

  synchronized void unbindBoard(Board leaving) {
    if (leaving.equals(board)) {
      board = null;
    }
  }

  @Override
  public synchronized void showHealth(boolean isHealthy) {
    healthy = isHealthy;
    if (board != null) {
      board.showHealth(isHealthy);
    }
  }

  @Override
  public synchronized void showColour(Colour next) {
    colour = next;
    if (board != null) {
      board.showColour(next);
    }
  }

  @Override
  public synchronized boolean isCorruptSwitchOn() {
    corrupt = board == null ? corrupt : board.isCorruptSwitchOn();
    return corrupt;
  }

  @Override
  public synchronized boolean isCrashSwitchOn() {
    crash = board == null ? crash : board.isCrashSwitchOn();
    return crash;
  }
}
