package retile.console.web;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import retile.api.model.Application;
import retile.api.model.FanSettings;
import retile.api.model.Grid;
import retile.api.model.Instance;
import retile.api.model.Link;
import retile.api.status.Epoch;
import retile.api.status.FanStatus;
import retile.api.status.TileStatus;
import retile.console.web.JsonWriter.Fields;

/** The answer to {@code /api/state}. docs/console.md lists its fields. */
final class StateJson {
  private final SystemSnapshot survey;
  private final Map<String, String> reasons;
  private final Optional<DemoActions> controls;

  StateJson(SystemSnapshot survey, Map<String, String> reasons, Optional<DemoActions> controls) {
    this.survey = survey;
    this.reasons = reasons;
    this.controls = controls;
  }

  Fields with(List<RecentHistory.Sample> samples) {
    RecentHistory.Past past = survey.past;
    return new Fields()
        .with("t", past.millis())
        .with(
            "node",
            survey.vantage instanceof ConsoleScope.Peer peer ? peer.name() : Optional.empty())
        .with("unseen", survey.vantage.unseen(survey.system))
        .with("health", HealthCheck.of(survey).json())
        .with("epoch", survey.epoch.map(Epoch::number))
        .with("platform", platform())
        .with("tiles", all(survey.platform.tiles(), this::tile))
        .with("links", all(survey.platform.links(), this::link))
        .with("applications", all(survey.applications(), this::application))
        .with("allocators", allocators())
        .with("fan", survey.system.fan().map(settings -> fan(settings, samples)))
        .with("plans", all(past.plans(), this::plan))
        .with("marks", all(past.marks(), StateJson::mark))
        .with("events", all(past.lines(), StateJson::event));
  }

  private Fields platform() {
    Optional<Grid> grid = survey.platform.grid();
    return new Fields()
        .with("kind", survey.platform.isTorus() ? "torus" : grid.isPresent() ? "mesh" : "graph")
        .with("rows", grid.map(Grid::rows))
        .with("columns", grid.map(Grid::columns));
  }

  private Fields tile(String name) {
    Optional<TileStatus.Running> node = survey.planned(name);
    return new Fields()
        .with("name", name)
        .with("state", survey.state(name))
        .with("instance", node.map(TileStatus.Running::instance))
        .with("node", node.map(TileStatus.Running::node))
        .with("seen", Optional.ofNullable(survey.seen.get(name)).map(it -> sight(name, it)));
  }

  private Fields sight(String name, ConsoleScope.Sight sight) {
    Optional<TileStatus> status = sight.status();
    Optional<TileStatus.Running> running = status.flatMap(TileStatus::running);
    Map<String, String> solvers = new LinkedHashMap<>();
    status
        .map(TileStatus::solvers)
        .orElse(List.of())
        .forEach(solver -> solvers.put(solver.name(), solver.setAside() ? "set-aside" : "ready"));
    controls
        .map(it -> it.swapped(name))
        .orElse(Map.of())
        .forEach(
            (solver, inFolder) ->
                solvers.put(
                    solver, inFolder ? solvers.getOrDefault(solver, "installing") : "uninstalled"));
    return new Fields()
        .with("up", status.isPresent())
        .with("crashed", sight.crashed())
        .with("corrupt", sight.corrupt())
        .with("epoch", status.flatMap(TileStatus::epoch).map(Epoch::number))
        .with("running", running.isPresent() && running.equals(survey.planned(name)))
        .with("failure", status.flatMap(TileStatus::failure).map(RecentHistory::brief))
        .with(
            "solvers",
            all(
                solvers.entrySet(),
                it -> new Fields().with("name", it.getKey()).with("state", it.getValue())));
  }

  private Fields link(Link link) {
    return new Fields()
        .with("ends", List.of(link.a(), link.b()))
        .with("faulty", survey.faults().links().contains(link))
        .with("broken", controls.map(it -> it.isBroken(link)));
  }

  private Fields application(Application application) {
    return new Fields()
        .with("name", application.name())
        .with("instances", all(application.instances(), this::instance));
  }

  private Fields instance(Instance instance) {
    return new Fields()
        .with("name", instance.name())
        .with("tiles", survey.tilesOf(instance))
        .with("state", survey.state(instance))
        .with(
            "reason",
            survey.failure(instance).or(() -> Optional.ofNullable(reasons.get(instance.name()))));
  }

  /** Lists those of the next ballot, then those that have left since the last. */
  private List<Fields> allocators() {
    Set<String> placed = new LinkedHashSet<>();
    survey.instances().stream()
        .filter(instance -> instance.application().isAllocator())
        .forEach(instance -> survey.tilesOf(instance).stream().limit(1).forEach(placed::add));
    Optional<TileStatus> voter = survey.voter();
    List<String> next = voter.map(TileStatus::allocators).orElse(List.copyOf(placed));
    Map<String, TileStatus.Vote> votes = new LinkedHashMap<>();
    voter.map(TileStatus::votes).orElse(List.of()).forEach(vote -> votes.put(vote.tile(), vote));
    Set<String> tiles = new LinkedHashSet<>(placed);
    tiles.addAll(next);
    tiles.addAll(votes.keySet());
    return all(
        tiles,
        tile -> {
          Optional<TileStatus.Vote> vote = Optional.ofNullable(votes.get(tile));
          String unplaced = next.contains(tile) ? "stand-in" : "former";
          return new Fields()
              .with("tile", tile)
              .with("role", placed.contains(tile) ? "placed" : unplaced)
              .with("vote", vote.map(StateJson::verdict))
              .with("solver", vote.flatMap(TileStatus.Vote::solver));
        });
  }

  private static String verdict(TileStatus.Vote vote) {
    return vote.solver().isEmpty() ? "none" : vote.agrees() ? "for" : "against";
  }

  private Fields fan(FanSettings settings, List<RecentHistory.Sample> samples) {
    return new Fields()
        .with("target", settings.target())
        .with("state", survey.fan.map(FanStatus::state))
        .with("samples", all(samples, StateJson::sample));
  }

  private static Fields sample(RecentHistory.Sample sample) {
    Map<String, Double> commands = new LinkedHashMap<>();
    sample.fan().controllers().forEach(one -> commands.put(one.instance(), one.command()));
    return new Fields()
        .with("t", sample.millis())
        .with("state", sample.fan().state())
        .with("thrust", sample.fan().thrust())
        .with("throttle", sample.fan().throttle())
        .with("commands", commands);
  }

  private Fields plan(PlanLog.Row row) {
    return new Fields()
        .with("epoch", row.epoch())
        .with("t", row.millis())
        .with("changes", row.changes())
        .with("causes", all(row.causes(), InjectedFaults.Cause::toString))
        .with("dropped", row.score().dropped())
        .with("moves", row.score().moves())
        .with("solver", row.solver())
        .with("millis", row.solveMillis())
        .with("recovery", row.recoveryMillis());
  }

  private static Fields mark(RecentHistory.Mark mark) {
    return new Fields()
        .with("t", mark.millis())
        .with("label", mark.label())
        .with("fault", mark.isFault());
  }

  private static Fields event(RecentHistory.Line line) {
    return new Fields()
        .with("t", line.millis())
        .with("tile", line.tile())
        .with("event", line.kind())
        .with("detail", line.detail());
  }

  private static <T, R> List<R> all(Collection<T> items, Function<T, R> as) {
    return items.stream().map(as).toList();
  }
}
