package retile.hw.sim;

import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import retile.api.hardware.Board;
import retile.api.hardware.Colour;
import retile.api.hardware.Handover;
import retile.api.hardware.Panel;

/**
 * A tile's board with no wires: the tile sees it as a {@link Board}, a person as a {@link Panel}.
 * It does not wait for an identity, so that its switches can be set before the tile starts.
 */
@Component(immediate = true)
public final class SimulatedBoard implements Board, Panel {
  private final StateHandover stateHandover;
  private volatile boolean corruptSwitch;
  private volatile boolean crashSwitch;
  private volatile boolean health;
  private volatile Colour colour = Colour.OFF;

  /** Makes a board with both switches and both LEDs off. */
  public SimulatedBoard() {
    this(null);
  }

  /** Makes a board whose switches stay as they were before a swap of the bundle. */
  @Activate
  public SimulatedBoard(
      @Reference(cardinality = ReferenceCardinality.OPTIONAL) @Nullable Handover handover) {
    stateHandover = new StateHandover(handover, "retile.hw.sim.board");
    Map<String, String> state = stateHandover.restore();
    corruptSwitch = Boolean.parseBoolean(state.get("corrupt"));
    crashSwitch = Boolean.parseBoolean(state.get("crash"));
  }

  @Deactivate
  void close(int reason) {
    stateHandover.save(
        reason,
        Map.of("corrupt", Boolean.toString(corruptSwitch), "crash", Boolean.toString(crashSwitch)));
  }

  @Override
  public void showHealth(boolean healthy) {
    health = healthy;
  }

  @Override
  public void showColour(Colour colour) {
    this.colour = colour;
  }

  @Override
  public boolean isCorruptSwitchOn() {
    return corruptSwitch;
  }

  @Override
  public boolean isCrashSwitchOn() {
    return crashSwitch;
  }

  @Override
  public void setCorruptSwitch(boolean on) {
    corruptSwitch = on;
  }

  @Override
  public void setCrashSwitch(boolean on) {
    crashSwitch = on;
  }

  @Override
  public boolean isHealthShown() {
    return health;
  }

  @Override
  public Colour colourShown() {
    return colour;
  }
}
