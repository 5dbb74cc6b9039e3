package retile.file;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import retile.api.model.FanSettings;
import retile.api.model.Problem;
import retile.scenario.Action;
import retile.scenario.ScenarioStep;

/** The {@code events} key. An entry with several actions gives one step for each, in order. */
final class EventsSection {
  private static final List<String> ACTIONS =
      List.of(
          "crash",
          "recover",
          "corrupt",
          "cut",
          "mend",
          "partition",
          "heal",
          "pause",
          "sabotage",
          "clock",
          "network");

  /** Each key that only qualifies an action, and that action. */
  private static final Map<String, String> QUALIFIERS =
      new TreeMap<>(
          Map.of(
              "state", "crash",
              "rate", "corrupt",
              "blocks", "partition",
              "bridge", "partition",
              "for", "pause",
              "forward", "clock",
              "back", "clock",
              "fault", "sabotage",
              "solver", "sabotage"));

  static final List<String> KEYS =
      Stream.of(List.of("at"), ACTIONS, QUALIFIERS.keySet()).flatMap(Collection::stream).toList();
  static final List<String> NETWORK_KEYS = List.of("loss", "duplicate", "delay");

  private final PlatformSection platform;
  private final Set<String> targets = new LinkedHashSet<>();

  EventsSection(PlatformSection platform, Problem problem) {
    this.platform = platform;
    problem.instances().forEach(instance -> targets.add(instance.name()));
    targets.addAll(problem.platform().tiles());
  }

  List<ScenarioStep> steps(Value event) {
    Fields fields = new Fields(event, "an event", KEYS);
    Duration at =
        fields.word("at", Durations.EXPECTED).equals("start")
            ? ScenarioStep.START
            : fields.duration("at");
    List<ScenarioStep> steps = new ArrayList<>();
    for (String key : fields.given()) {
      String qualified = QUALIFIERS.get(key);
      if (qualified != null && !fields.has(qualified)) {
        throw fields.placeOf(key).error("\"" + key + "\" goes with \"" + qualified + "\"");
      }
      if (ACTIONS.contains(key)) {
        steps.add(new ScenarioStep(at, action(key, fields)));
      }
    }
    if (steps.isEmpty()) {
      throw event.error("an event needs one of " + String.join(", ", ACTIONS));
    }
    return steps;
  }

  private Action action(String key, Fields fields) {
    return switch (key) {
      case "crash" ->
          new Action.Crash(targets(fields, key), fields.choice("state", Action.Disk.KEPT));
      case "recover" -> new Action.Recover(targets(fields, key));
      case "corrupt" -> new Action.Corrupt(targets(fields, key), fields.share("rate", 1));
      case "cut" -> new Action.Cut(platform.links(fields.required(key), key));
      case "mend" -> new Action.Mend(platform.links(fields.required(key), key));
      case "partition" ->
          new Action.Partition(
              targets(fields, key),
              fields.choice("blocks", Action.Direction.BOTH),
              targets(fields, "bridge"));
      case "pause" -> new Action.Pause(targets(fields, key), fields.duration("for"));
      case "sabotage" ->
          new Action.Sabotage(
              targets(fields, key),
              fields.choice("fault", Action.SolverFault.class),
              fields.get("solver").map(name -> name.name("solver")));
      case "clock" -> new Action.Jump(targets(fields, key), jump(fields));
      case "network" -> network(new Fields(fields.required(key), key, NETWORK_KEYS));
      default -> heal(fields);
    };
  }

  private static Duration jump(Fields fields) {
    if (fields.has("forward") == fields.has("back")) {
      throw fields.placeOf("clock").error("\"clock\" needs either \"forward\" or \"back\"");
    }
    return fields.has("back") ? fields.duration("back").negated() : fields.duration("forward");
  }

  private static Action network(Fields fields) {
    return new Action.Network(
        fields.share("loss", 0),
        fields.share("duplicate", 0),
        fields.duration("delay", Duration.ZERO));
  }

  private static Action heal(Fields fields) {
    if (!fields.flag("heal", false)) {
      throw fields.required("heal").mustBe("heal", "true");
    }
    return new Action.Heal();
  }

  private List<String> targets(Fields fields, String key) {
    List<String> names = new ArrayList<>();
    for (Value item : fields.items(key)) {
      String name = item.name("a target of " + key);
      boolean isFan =
          name.equals(FanSettings.NODE) && (key.equals("partition") || key.equals("bridge"));
      if (!isFan && !targets.contains(name)) {
        String hint =
            name.chars().allMatch(Character::isDigit) ? "" : NameHints.hint(name, targets);
        throw item.error(key + ": no tile or instance is named " + NameHints.quote(name) + hint);
      }
      names.add(name);
    }
    return List.copyOf(names);
  }
}
