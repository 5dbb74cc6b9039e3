package retile.system.inside;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.framework.ServiceRegistration;
import retile.api.allocation.Allocation;
import retile.api.allocation.Result;
import retile.api.hardware.Board;
import retile.api.hardware.Colour;
import retile.api.hardware.Motor;
import retile.api.hardware.Panel;
import retile.api.host.Clock;
import retile.api.host.EventSink;
import retile.api.host.Identity;
import retile.api.host.Storage;
import retile.api.host.Transport;
import retile.api.model.Application;
import retile.api.model.FanSettings;
import retile.api.model.Faults;
import retile.api.model.Grid;
import retile.api.model.Platform;
import retile.api.model.Problem;
import retile.api.model.SystemSpec;
import retile.api.model.Timing;
import retile.api.solver.Budget;
import retile.api.solver.Solver;
import retile.api.status.FanMonitor;
import retile.api.status.FanState;
import retile.api.status.FanStatus;
import retile.api.status.TileMonitor;

/** Runs inside Felix, among a tile's bundles: see test.bndrun. */
public class TileBundlesCheck {
  private static final Problem PAIRS =
      Problem.of(
              Platform.mesh(new Grid(2, 3)).build(),
              List.of(
                  Application.named("pair")
                      .replicas(3)
                      .grid(new Grid(2, 1))
                      .oriented(true)
                      .build()))
          .withFaults(new Faults(Set.of("2"), Set.of()));

  private final BundleContext context = FrameworkUtil.getBundle(getClass()).getBundleContext();
  private final List<ServiceRegistration<?>> registered = new ArrayList<>();

  @AfterEach
  void unregister() {
    Collections.reverse(registered);
    registered.forEach(ServiceRegistration::unregister);
  }

  @Test
  void bundlesAreActiveAndShareNoPackages() {
    assertFalse(ours().isEmpty());
    for (Bundle bundle : ours()) {
      assertEquals(Bundle.ACTIVE, bundle.getState(), bundle::toString);
      assertNull(bundle.getHeaders().get(Constants.EXPORT_PACKAGE), bundle::toString);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"search", "choco", "ojalgo"})
  void aSolverWorksInItsBundleAndAgainAfterARestart(String name) throws BundleException {
    assertSolves(name);
    Bundle bundle = FrameworkUtil.getBundle(solver(name).orElseThrow().getClass());
    assertEquals("retile.solver." + name, bundle.getSymbolicName());
    bundle.stop();
    assertEquals(Optional.empty(), solver(name));
    bundle.start();
    assertSolves(name);
  }

  private void assertSolves(String name) {
    Result result =
        services(Allocation.class)
            .get(0)
            .solve(PAIRS, solver(name).orElseThrow(), Budget.of(Duration.ofMinutes(1)));
    assertEquals(
        Map.of("pair-1", List.of("1", "4"), "pair-2", List.of("3", "6")),
        result.plan().placement());
    assertTrue(result.optimal());
    assertEquals(name, result.solver());
  }

  @Test
  void thePanelIsTheOtherSideOfTheBoard() {
    Board board = services(Board.class).get(0);
    Panel panel = services(Panel.class).get(0);
    board.showColour(Colour.CYAN);
    panel.setCorruptSwitch(true);
    assertEquals(Colour.CYAN, panel.colourShown());
    assertTrue(board.isCorruptSwitchOn());
    assertFalse(board.isCrashSwitchOn());
    panel.setCorruptSwitch(false);
  }

  @Test
  void aTileRunsOnlyWhileItHasAnIdentity() {
    Set<String> addressed = offerHost();
    assertEquals(List.of(), services(TileMonitor.class));

    identify("1", Identity.TILE);
    await().atMost(Duration.ofMinutes(1)).until(() -> addressed.containsAll(Set.of("2", "4")));
    assertEquals("1", services(TileMonitor.class).get(0).status().tile());
    assertEquals(List.of(), services(Motor.class));

    registered.remove(registered.size() - 1).unregister();
    assertEquals(List.of(), services(TileMonitor.class));
  }

  @Test
  void aFanNodeWithNoControllersKeepsItsFanStopped() {
    offerHost();
    identify(FanSettings.NODE, Identity.DEVICE);
    await().atMost(Duration.ofMinutes(1)).until(() -> !services(FanMonitor.class).isEmpty());
    FanStatus fan = services(FanMonitor.class).get(0).status();
    assertEquals(FanState.STOPPED, fan.state());
    assertEquals(0, fan.throttle());
    assertEquals(List.of(), services(TileMonitor.class));
  }

  /** Offers a network with nobody on it, and returns the peers that get sent to. */
  private Set<String> offerHost() {
    Set<String> addressed = ConcurrentHashMap.newKeySet();
    offer(Clock.class, () -> TimeUnit.NANOSECONDS.toMillis(System.nanoTime()), Map.of());
    offer(EventSink.class, event -> {}, Map.of());
    Transport transport =
        new Transport() {
          @Override
          public void send(String to, byte[] message) {
            addressed.add(to);
          }

          @Override
          public void listen(Consumer<byte[]> receiver) {}
        };
    offer(Transport.class, transport, Map.of());
    Storage blank =
        new Storage() {
          @Override
          public Optional<byte[]> read() {
            return Optional.of(new byte[0]);
          }

          @Override
          public void write(byte[] record) {}
        };
    offer(Storage.class, blank, Map.of());
    return addressed;
  }

  private void identify(String name, String role) {
    FanSettings fan = FanSettings.defaults("pair", FanSettings.DEFAULT_TARGET, Timing.DEFAULT);
    SystemSpec system = new SystemSpec(PAIRS, Timing.DEFAULT, true, Optional.of(fan));
    offer(Identity.class, new Identity(name, system), Map.of(Identity.ROLE, role));
  }

  private <S> void offer(Class<S> type, S service, Map<String, ?> properties) {
    registered.add(context.registerService(type, service, FrameworkUtil.asDictionary(properties)));
  }

  private Optional<Solver> solver(String name) {
    return services(Solver.class).stream().filter(one -> one.name().equals(name)).findFirst();
  }

  private <S> List<S> services(Class<S> type) {
    try {
      return context.getServiceReferences(type, null).stream().map(context::getService).toList();
    } catch (InvalidSyntaxException e) {
      throw new AssertionError(e);
    }
  }

  private List<Bundle> ours() {
    return Stream.of(context.getBundles())
        .filter(bundle -> bundle.getSymbolicName().startsWith("retile."))
        .toList();
  }
}
