package retile.console.web;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import retile.api.status.FanState;

/**
 * Whether all is well.
 *
 * @param status the worst of the problems
 * @param problems each in a few words, the worst first
 */
record HealthCheck(Status status, List<String> problems) {
  /** From best to worst. */
  enum Status {
    OK,
    DEGRADED,
    DOWN
  }

  static HealthCheck of(SystemSnapshot survey) {
    List<String> grave = grave(survey);
    List<String> problems = new ArrayList<>(grave);
    if (survey.fan.filter(fan -> fan.state() == FanState.HOLDING).isPresent()) {
      problems.add("the fan holds its last command");
    }
    if (survey.epoch.isPresent()) {
      List<SystemSnapshot.InstanceState> instances =
          survey.instances().stream().map(survey::state).toList();
      for (SystemSnapshot.InstanceState state :
          List.of(
              SystemSnapshot.InstanceState.DROPPED,
              SystemSnapshot.InstanceState.FAILING,
              SystemSnapshot.InstanceState.WAITING)) {
        count(
            problems, Collections.frequency(instances, state), "instance", JsonWriter.word(state));
      }
      List<SystemSnapshot.TileState> tiles =
          survey.platform.tiles().stream().map(survey::state).toList();
      for (SystemSnapshot.TileState state :
          List.of(
              SystemSnapshot.TileState.FAULTY,
              SystemSnapshot.TileState.BLAMED,
              SystemSnapshot.TileState.ISOLATED)) {
        count(problems, Collections.frequency(tiles, state), "tile", JsonWriter.word(state));
      }
      count(problems, survey.faults().links().size(), "link", "cut");
      if (survey.vantage instanceof ConsoleScope.Onlooker) {
        count(problems, unanswered(survey), "tile", "down with no new plan yet");
      }
    }
    Status lesser = problems.isEmpty() ? Status.OK : Status.DEGRADED;
    return new HealthCheck(grave.isEmpty() ? lesser : Status.DOWN, problems);
  }

  private static List<String> grave(SystemSnapshot survey) {
    List<String> grave = new ArrayList<>();
    if (survey.epoch.isEmpty()) {
      grave.add("there is no plan yet");
    }
    if (survey.vantage instanceof ConsoleScope.Peer peer && survey.seen.containsKey(peer.name())) {
      if (survey.status(peer.name()).isEmpty()) {
        grave.add("this tile is down");
      } else if (survey.faults().tiles().contains(peer.name())) {
        grave.add("this tile is " + JsonWriter.word(survey.state(peer.name())));
      }
    } else if (!survey.seen.isEmpty()
        && survey.seen.values().stream().allMatch(sight -> sight.status().isEmpty())) {
      grave.add("no tile is up");
    }
    if (survey.vantage.seesFan() && survey.system.fan().isPresent()) {
      if (survey.fan.isEmpty()) {
        grave.add("the fan node is down");
      } else if (survey.fan.get().state() == FanState.STOPPED) {
        grave.add("the fan is stopped");
      }
    }
    return grave;
  }

  private static long unanswered(SystemSnapshot survey) {
    return survey.seen.keySet().stream()
        .filter(tile -> survey.status(tile).isEmpty() && !survey.faults().tiles().contains(tile))
        .count();
  }

  private static void count(List<String> problems, long number, String noun, String state) {
    if (number > 0) {
      problems.add(number + " " + noun + (number == 1 ? " " : "s ") + state);
    }
  }

  JsonWriter.Fields json() {
    return new JsonWriter.Fields().with("status", status).with("problems", problems);
  }
}
