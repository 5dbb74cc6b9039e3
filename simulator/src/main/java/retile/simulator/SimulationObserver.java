package retile.simulator;

import retile.api.host.Event;

/** Takes a run's events. */
public interface SimulationObserver {
  /** Ignores them. */
  SimulationObserver NONE = (millis, tile, event) -> {};

  /** Takes an event, with its time since the first plan; 0 before that. */
  void on(long millis, String tile, Event event);
}
