package retile.host;

import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;
import retile.api.hardware.Colour;
import retile.api.hardware.Panel;
import retile.api.host.Clock;
import retile.api.host.Event;
import retile.api.host.EventSink;
import retile.api.host.Identity;
import retile.api.host.Power;
import retile.api.host.Storage;
import retile.api.host.Transport;
import retile.api.model.FanSettings;
import retile.api.model.Timing;
import retile.api.net.Endpoint;
import retile.api.net.Network;
import retile.api.status.FanMonitor;
import retile.api.status.FanStatus;
import retile.api.status.TileControl;
import retile.api.status.TileMonitor;
import retile.api.status.TileStatus;
import retile.cluster.folder.ClusterFolder;
import retile.cluster.folder.ClusterPaths;
import retile.deploy.agent.DeployAgent;
import retile.cluster.disk.DurableFiles;
import retile.file.Durations;
import retile.cluster.folder.GenerationFile;
import retile.cluster.folder.HardwareFile;
import retile.file.InputException;
import retile.launch.Hardware;
import retile.launch.HostedFramework;
import retile.launch.LaunchException;
import retile.launch.RunDescriptor;
import retile.cluster.request.OrderRequest;
import retile.cluster.request.EpochCodec;
import retile.cluster.request.PeerReport;
import retile.cluster.request.RestartRequest;
import retile.cluster.shell.ShellServer;
import retile.net.JGroupsNetwork;

/**
 * One node in one generation: its framework, endpoint and state, and the requests that it answers.
 */
final class RunningNode implements AutoCloseable {
  private static final Duration STOP_LIMIT = Duration.ofSeconds(5);
  private static final Duration LONGEST_ORDER = Duration.ofMinutes(10);

  /** Lets the reply to a restart be sent a few times, in case it is lost. */
  private static final long LINGER_MILLIS = 500;

  private static final Duration ROLL_CALL_PAUSE = Duration.ofMillis(50);
  private static final Duration CHECK_PERIOD = Duration.ofSeconds(1);
  private static final long COMPLAIN_AFTER_NANOS = TimeUnit.SECONDS.toNanos(8);

  private final ClusterFolder cluster;
  private final String name;
  private final boolean isTile;
  private final EventLog events;
  private final CompletableFuture<StopReason> ending;
  private final StateFile state;
  private final EpochCodec plans;
  private final HostedFramework framework;
  private @Nullable Endpoint endpoint;
  private @Nullable ShellServer shell;
  private @Nullable DeployAgent depot;
  private volatile Optional<String> waiting = Optional.of("it is starting");
  private volatile boolean neverRan;

  /** Prepares a run, which ends when anyone completes {@code ending}. */
  RunningNode(
      ClusterFolder cluster, String name, EventLog events, CompletableFuture<StopReason> ending) {
    this.cluster = cluster;
    this.name = name;
    this.events = events;
    this.ending = ending;
    isTile = !name.equals(FanSettings.NODE);
    ClusterPaths places = cluster.places();
    state = new StateFile(places, name, cluster.generation());
    plans = new EpochCodec(cluster.system().problem().platform());
    framework =
        new HostedFramework(
            RunDescriptor.named(isTile ? "tile" : "fan"),
            places.state(name).resolve("framework"),
            places.deploy(name),
            HardwareFile.read(
                    places.hardware(), cluster.nodes(), name, places.state(name).toAbsolutePath())
                .map(settings -> new Hardware(true, settings))
                .orElse(Hardware.SIMULATED));
  }

  HostedFramework framework() {
    return framework;
  }

  /** Returns the node's end of the network, once it is open. */
  Endpoint endpoint() {
    return Objects.requireNonNull(endpoint);
  }

  /** Starts the framework and opens the port. The tile or the fan does not run yet. */
  void open() {
    try {
      neverRan = isTile && state.isNew();
    } catch (IOException e) {
      throw new InputException(String.valueOf(e.getMessage()));
    }
    framework.start();
    if (isTile) {
      WarmUp.run(framework);
    }
    framework.register(EventSink.class, events, Map.of());
    framework.add(RunDescriptor.jarOf(JGroupsNetwork.class));
    endpoint =
        join(
            framework
                .service(Network.class)
                .orElseThrow(() -> new LaunchException("the network bundle did not start")));
    endpoint.serve(PeerReport.KIND, request -> report().encode(plans));
    endpoint.serve(FirstBootCheck.KIND, request -> FirstBootCheck.reply(hasPlan()));
    endpoint.serve(OrderRequest.KIND, this::order);
    endpoint.serve(RestartRequest.KIND, this::restartPlanning);
    try {
      shell = new ShellServer(cluster.places().state(name), framework::shell);
    } catch (IOException e) {
      events.emit(new Event.Notice("no-shell", "its socket cannot be made: " + DurableFiles.why(e)));
    }
  }

  /** Runs the tile or the fan until the run ends, and says why it did. */
  StopReason run(Transport transport, Clock clock) throws InterruptedException {
    if (!ending.isDone()) {
      framework.register(Transport.class, transport, Map.of());
      framework.register(Storage.class, state, Map.of());
      framework.register(Clock.class, clock, Map.of());

      framework.register(Power.class, this::restart, Map.of());
      Identity identity = new Identity(name, cluster.system(), cluster.generation().absent());
      framework.register(
          Identity.class,
          identity,
          Map.of(Identity.ROLE, isTile ? Identity.TILE : Identity.DEVICE));
      framework.deployed().goLive();
      depot =
          new DeployAgent(framework.deployed(), cluster.places().state(name).resolve("releases"), events);
      depot.open(endpoint(), cluster.nodes().stream().filter(peer -> !peer.equals(name)).toList());
      waiting = Optional.empty();
    }
    StopReason why = awaitEnding();
    if (why == StopReason.STOP) {
      handOver();
    }
    return why;
  }

  /** Someone at the shell may stop the framework or the network, and the node cannot go on then. */
  private StopReason awaitEnding() throws InterruptedException {
    Optional<Network> network = framework.service(Network.class);
    while (!endsWithin(CHECK_PERIOD)) {
      if (network.isEmpty() || !framework.service(Network.class).equals(network)) {
        restart("its framework or its network bundle was stopped");
      }
    }
    return ending.join();
  }

  private boolean endsWithin(Duration time) throws InterruptedException {
    try {
      ending.get(time.toNanos(), TimeUnit.NANOSECONDS);
      return true;
    } catch (ExecutionException | TimeoutException e) {
      return false;
    }
  }

  private Endpoint join(Network network) {
    Network.Peer self = cluster.node(name);
    try {
      return network.join(cluster.network(), name, events);
    } catch (IOException e) {
      String cause = String.valueOf(e.getMessage());
      if (cause.contains("already in use")) {
        cause =
            "the port is already in use, by this node run from another folder or by another program";
      } else if (cause.contains("assign requested address")) {
        cause = "this machine does not have that address";
      }
      throw new InputException(
          cluster.places().cluster()
              + ": node "
              + name
              + " cannot listen on "
              + self.host()
              + ", UDP port "
              + self.port()
              + ": "
              + cause);
    }
  }

  /** Waits for something, unless the run ends first. */
  void await(CompletableFuture<?> condition) {
    CompletableFuture.anyOf(condition, ending).join();
  }

  /**
   * Holds a tile that has never run until it knows that the cluster is new too, or the run ends.
   */
  void awaitOthers() throws InterruptedException, IOException {
    if (!neverRan) {
      return;
    }
    FirstBootCheck roll = new FirstBootCheck(cluster.generation(), name);

    long start = System.nanoTime();
    boolean complained = false;
    while (!roll.call(endpoint())) {
      waiting = Optional.of(roll.describe());
      if (!complained && System.nanoTime() - start > COMPLAIN_AFTER_NANOS) {
        complained = true;
        events.emit(new Event.Notice("waiting", roll.describe()));
      }
      if (endsWithin(ROLL_CALL_PAUSE)) {
        return;
      }
    }
    if (roll.isLate()) {
      state.endFirstRun();
      neverRan = false;
    }
  }

  private boolean hasPlan() throws IOException {
    Optional<TileStatus> status = tile();
    if (status.flatMap(TileStatus::epoch).isPresent()) {
      return true;
    }
    if (isTile && !neverRan && !status.map(TileStatus::up).orElse(false)) {
      throw new IOException("it has not read its state yet");
    }
    return false;
  }

  private Optional<TileStatus> tile() {
    return framework.service(TileMonitor.class).map(TileMonitor::status);
  }

  private PeerReport report() {
    Optional<TileStatus> tile = tile();
    Map<String, Long> dropped = new LinkedHashMap<>();
    endpoint()
        .dropped()
        .forEach(
            (cause, count) ->
                dropped.put(cause.name().toLowerCase(Locale.ROOT).replace('_', '-'), count));
    Optional<FanStatus> fan = framework.service(FanMonitor.class).map(FanMonitor::status);
    Optional<String> trouble = waiting;
    if (trouble.isEmpty() && tile.isEmpty() && fan.isEmpty()) {
      trouble = Optional.of("a bundle or a device that it needs is missing; see its log");
    } else if (trouble.isEmpty() && tile.filter(status -> !status.up()).isPresent()) {
      trouble = events.failure().or(() -> Optional.of("its crash switch is on"));
    }
    Colour colour = framework.service(Panel.class).map(Panel::colourShown).orElse(Colour.OFF);
    return new PeerReport(tile, fan, colour, trouble, dropped);
  }

  private byte[] order(byte[] bytes) throws IOException {
    OrderRequest request = OrderRequest.decode(bytes, plans);
    TileControl control =
        framework.service(TileControl.class).orElseThrow(() -> new IOException("it runs no tile"));
    Duration limit = Collections.min(List.of(request.limit(), LONGEST_ORDER));
    return OrderRequest.encodeReply(control.order(request.order(), limit).join(), plans);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // It is the future that run waits for.
  private synchronized byte[] restartPlanning(byte[] bytes) throws IOException {
    GenerationFile next = RestartRequest.decode(bytes);
    if (ending.isDone()) {
      throw new IOException("it is stopping");
    }
    cluster.requireNext(next);
    try {
      if (isTile && !next.absent().contains(name)) {
        state.grantFirstRun(next.id());
      }
      cluster.advanceTo(next);
    } catch (IOException e) {
      throw new IOException("it cannot write " + cluster.places().folder() + ": " + DurableFiles.why(e), e);
    }
    events.emit(
        new Event.Notice(
            "generation", "an operator restarts planning, as generation " + next.number()));
    ending.completeOnTimeout(StopReason.NEXT_GENERATION, LINGER_MILLIS, TimeUnit.MILLISECONDS);
    return new byte[0];
  }

  private void restart(String reason) {
    events.emit(new Event.Notice("restart", "the process exits, to be started again: " + reason));
    ending.complete(StopReason.RESTART);
  }

  private void handOver() {
    Timing timing = cluster.system().timing();
    Duration limit = timing.timeout().multipliedBy(10).plus(timing.solveLimit());
    Optional<TileControl> control = framework.service(TileControl.class);
    if (control.isPresent() && tile().filter(TileStatus::up).isPresent()) {
      boolean busy = tile().flatMap(TileStatus::running).isPresent();
      boolean moved = control.get().handOver(limit).join();
      if (busy) {
        String detail =
            moved
                ? "a plan has taken its work off it"
                : "no plan took its work within "
                    + Durations.format(limit)
                    + "; it stops all the same";
        events.emit(new Event.Notice("hand-over", detail));
      }
    }
  }

  @Override
  public void close() {
    Optional.ofNullable(depot).ifPresent(DeployAgent::close);
    if (shell != null) {
      shell.close();
    }
    HostedFramework.stopAll(List.of(framework), STOP_LIMIT);
    if (endpoint != null) {
      endpoint.close();
    }
  }
}
