package retile.fan.device;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;
import retile.api.allocation.Result;
import retile.api.allocation.Score;
import retile.api.model.Application;
import retile.api.model.Configuration;
import retile.api.model.FanSettings;
import retile.api.model.Faults;
import retile.api.model.Grid;
import retile.api.model.Plan;
import retile.api.model.Platform;
import retile.api.model.Problem;
import retile.api.model.SystemSpec;
import retile.api.model.Timing;
import retile.api.node.Gateway;
import retile.api.status.Epoch;
import retile.api.status.FanState;
import retile.fan.wire.Reading;
import retile.voting.Voters;

class FanLoopTest implements Gateway {
  private static final List<Application> APPLICATIONS =
      List.of(Application.named("c").replicas(3).build());

  private final List<String> asked = new ArrayList<>();
  private final Set<String> reported = new HashSet<>();
  private final FanLoop loop;
  private double throttle;
  private long sample;

  FanLoopTest() {
    Problem problem = Problem.of(Platform.mesh(new Grid(2, 2)).build(), APPLICATIONS);
    SystemSpec system =
        new SystemSpec(
            problem,
            Timing.DEFAULT,
            true,
            Optional.of(FanSettings.defaults("c", 5, Timing.DEFAULT)));
    loop =
        new FanLoop(
            system,
            new FanLoop.FanServices(
                this, new Voters(), fraction -> throttle = fraction, () -> 5, event -> {}),
            -1);
    adopt("1", Set.of());
    loop.sample();
  }

  @Test
  void oneWrongControllerIsMaskedAndReportedAtItsFifthStrike() {
    for (int strike = 1; strike <= 5; strike++) {
      assertEquals(Set.of(), reported);
      round(Map.of("1", 0.9, "2", 0.5, "3", 0.5));
      assertEquals(0.5, throttle);
    }
    assertEquals(Set.of("1"), reported);
  }

  @Test
  void withNoTwoThatAgreeItHoldsThenStopsBlamesNobodyAndRestarts() {
    round(Map.of("2", 0.5, "3", 0.5));
    for (int round = 0; round < 30; round++) {
      round(Map.of("1", Double.NaN, "2", 0.1, "3", 0.9));
    }
    assertEquals(FanState.HOLDING, loop.status().state());
    assertEquals(0.5, throttle);

    for (int round = 0; round < 15; round++) {
      round(Map.of("2", 0.1, "3", 0.9));
    }
    assertEquals(FanState.STOPPED, loop.status().state());
    assertEquals(0, throttle);
    assertEquals(Set.of(), reported);

    round(Map.of("2", 0.6, "3", 0.6));
    assertEquals(0.6, throttle);
  }

  @Test
  void theOldCopyCountsUntilTheNewOneAnswersAndNeverBoth() {
    round(Map.of("1", 0.5, "2", 0.5));
    adopt("4", Set.of());
    round(Map.of("1", 0.6, "2", 0.6));
    assertEquals(0.6, throttle);
    assertEquals(List.of("4", "1", "2", "3"), asked);

    round(Map.of("1", 0.7, "4", 0.7));
    assertEquals(0.6, throttle);
    assertEquals(List.of("4", "2", "3"), asked);
  }

  @Test
  void anOldCopyOnAFaultyTileCountsNoLonger() {
    round(Map.of("1", 0.5, "2", 0.5));
    adopt("4", Set.of("1"));
    round(Map.of("1", 0.6, "2", 0.6));

    assertEquals(0.5, throttle);
  }

  @Test
  void aDoubledAnswerIsOneAnswer() {
    answer("1", sample, 0.5);
    round(Map.of("1", 0.5));

    assertEquals(0, throttle);
  }

  @Test
  void answersToDifferentSamplesNeverAgreeButLateOnesStillSteer() {
    round(Map.of("1", 0.5));
    round(Map.of("2", 0.5));
    assertEquals(0, throttle);

    answer("3", sample - 2, 0.5);
    assertEquals(0.5, throttle);
  }

  @Test
  void theMotorTurnsOnUnderNewSettingsAndStopsWhenTheFanIsRemoved() {
    round(Map.of("1", 0.5, "2", 0.5));
    change(Optional.of(FanSettings.defaults("c", 7, Timing.DEFAULT)));
    round(Map.of());
    assertEquals(7, loop.status().target());
    assertEquals(0.5, throttle);
    change(Optional.empty());
    round(Map.of("1", 0.5, "2", 0.5));
    assertEquals(0, throttle);
  }

  @Override
  public void listen(Listener listener) {}

  @Override
  public Optional<Epoch> newestEpoch() {
    return Optional.empty();
  }

  @Override
  public void send(String tile, String instance, byte[] message) {
    asked.add(tile);
    sample = Reading.decode(message).orElseThrow().sample();
  }

  @Override
  public void report(String tile) {
    reported.add(tile);
  }

  private static Result result(String firstTile) {
    Plan plan =
        new Plan(Map.of("c-1", List.of(firstTile), "c-2", List.of("2"), "c-3", List.of("3")));
    return new Result(plan, new Score(List.of(), 0, 0), true, "search", 0);
  }

  private void adopt(String firstTile, Set<String> faulty) {
    loop.adopt(
        new Epoch(
            1,
            result(firstTile),
            new Faults(faulty, Set.of()),
            List.of(),
            List.of(),
            List.of(),
            APPLICATIONS));
  }

  private void change(Optional<FanSettings> fan) {
    Problem problem = Problem.of(Platform.mesh(new Grid(2, 2)).build(), APPLICATIONS);
    Configuration changed = Configuration.of(new SystemSpec(problem, Timing.DEFAULT, true, fan));
    loop.adopt(
        new Epoch(
            2,
            result("1"),
            Faults.NONE,
            List.of(),
            List.of(),
            List.of(),
            APPLICATIONS,
            List.of(),
            List.of(),
            Map.of(),
            Map.of(),
            Optional.of(changed)));
  }

  private void round(Map<String, Double> commands) {
    commands.forEach((tile, command) -> answer(tile, sample, command));
    asked.clear();
    loop.sample();
  }

  private void answer(String tile, long number, double command) {
    loop.receive(
        tile, "c-" + (tile.equals("4") ? "1" : tile), new Reading(number, command).encode());
  }
}
