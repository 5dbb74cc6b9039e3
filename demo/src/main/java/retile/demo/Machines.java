package retile.demo;

import java.nio.file.Path;
import java.util.Map;
import retile.api.model.SystemSpec;
import retile.scenario.Connectivity;

/** The computers of one run, and the network between them. */
interface Machines extends AutoCloseable {
  /** Prepares a fleet, whose files go in a folder. Nothing runs yet. */
  interface Maker {
    Machines make(SystemSpec system, Connectivity wiring, DemoEventLog journal, Path folder);
  }

  /** Returns the computers, by the name of their tile or the fan node. */
  Map<String, ? extends Machine> computers();

  /** Starts every computer, and leaves them idle. */
  void boot() throws InterruptedException;

  /** Sets all going at one moment. */
  void switchOn();

  /** Follows a change of the wiring. */
  void rewire();

  @Override
  void close();
}
