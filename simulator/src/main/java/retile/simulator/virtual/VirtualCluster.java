package retile.simulator.virtual;

import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import retile.allocation.PlanAllocation;
import retile.api.allocation.Allocation;
import retile.api.host.Event;
import retile.api.host.EventSink;
import retile.api.model.FanSettings;
import retile.api.model.SystemSpec;
import retile.api.node.Node;
import retile.api.status.FanStatus;
import retile.fan.FanController;
import retile.scenario.Connectivity;
import retile.tile.host.DecisionLog;
import retile.tile.plan.PeerIndex;

/** A whole system in virtual time. All its chance comes from one seed. */
public final class VirtualCluster {
  private final PeerIndex peers;
  private final SplittableRandom random;
  private final EventQueue eventQueue = new EventQueue();
  private final Connectivity connectivity = new Connectivity();
  private final Allocation allocation = new PlanAllocation();
  private final SolutionCache solutions = new SolutionCache(allocation);
  private final VirtualNetwork network;
  private final Map<String, VirtualTile> tiles = new LinkedHashMap<>();
  private final Map<String, Supplier<Node>> components =
      new HashMap<>(
          Map.of(FanController.FACTORY, FanController::new, CounterNode.FACTORY, CounterNode::new));
  private @Nullable VirtualFan fan;

  private boolean leaksEndTiles = true;

  /** Makes the network, with nothing on it yet. */
  public VirtualCluster(SystemSpec system, long seed) {
    peers = new PeerIndex(system);
    random = new SplittableRandom(seed);
    network = new VirtualNetwork(eventQueue, connectivity, random.split());
  }

  /** Adds the tiles and the fan, which boot within a heartbeat of virtual time. */
  public void populate(
      BiConsumer<String, Event> events,
      TileProbe tileProbe,
      RunProbe runProbe,
      FanProbe probe,
      Function<String, DecisionLog> decisions) {
    for (String name : peers.system().problem().platform().tiles()) {
      tiles.put(
          name,
          new VirtualTile(
              this,
              name,
              event -> events.accept(name, event),
              tileProbe,
              runProbe,
              decisions.apply(name),
              random.split()));
    }
    EventSink fanEvents = event -> events.accept(FanSettings.NODE, event);
    fan =
        peers
            .system()
            .fan()
            .map(settings -> new VirtualFan(this, settings, fanEvents, probe, random.split()))
            .orElse(null);
  }

  /** Makes a component known to every tile. Its calls take no virtual time. */
  public void install(String component, Supplier<Node> factory) {
    components.put(component, factory);
  }

  Optional<Node> newNode(String component) {
    return Optional.ofNullable(components.get(component)).map(Supplier::get);
  }

  public PeerIndex peers() {
    return peers;
  }

  public EventQueue eventQueue() {
    return eventQueue;
  }

  public Connectivity connectivity() {
    return connectivity;
  }

  public Allocation allocation() {
    return allocation;
  }

  public VirtualNetwork network() {
    return network;
  }

  /** Returns the tile of a name, which must exist. */
  public VirtualTile tile(String name) {
    return Objects.requireNonNull(tiles.get(name), name);
  }

  /** Returns the tiles' names by position. */
  public Set<String> tiles() {
    return Collections.unmodifiableSet(tiles.keySet());
  }

  /** Returns the fan's state, if the system has one. */
  public Optional<FanStatus> fan() {
    return Optional.ofNullable(fan).map(VirtualFan::status);
  }

  /** Makes the component {@code leak} harmless from now on. */
  public void endLeaks() {
    leaksEndTiles = false;
  }

  boolean leaksEndTiles() {
    return leaksEndTiles;
  }

  RandomGenerator random() {
    return random;
  }

  SolutionCache solutions() {
    return solutions;
  }
}
