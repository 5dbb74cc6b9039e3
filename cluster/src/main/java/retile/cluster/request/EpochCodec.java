package retile.cluster.request;

import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import retile.api.allocation.Result;
import retile.api.allocation.Score;
import retile.api.model.Application;
import retile.api.model.Faults;
import retile.api.model.Link;
import retile.api.model.Plan;
import retile.api.model.Platform;
import retile.api.status.Epoch;
import retile.file.ScenarioWriter;
import retile.file.SystemFile;

/** Plans and lists of applications as bytes. Thread-safe. */
public final class EpochCodec {
  /** Applications travel as a system file, and seldom change. */
  private record ApplicationsText(List<Application> applications, String text) {}

  private final Platform platform;
  private volatile @Nullable ApplicationsText latest;

  /** Serves one platform. */
  public EpochCodec(Platform platform) {
    this.platform = platform;
  }

  /** Adds a plan. */
  public void write(RequestWriter out, Epoch epoch) {
    Result result = epoch.result();
    out.number(epoch.number());
    write(out, result.plan());
    out.texts(result.score().dropped())
        .number(result.score().moves())
        .number(result.score().distance());
    result.score().crowding().ifPresent(out::number);
    out.flag(result.optimal()).text(result.solver()).real(result.millis());
    out.texts(epoch.faults().tiles())
        .list(epoch.faults().links(), link -> out.text(link.a()).text(link.b()));
    out.texts(epoch.blamed()).texts(epoch.cordoned()).texts(epoch.drained());
    write(out, epoch.applications());
  }

  /**
   * Adds the fields of a plan that the first release lacks. They go last, where it ignores them.
   */
  public void writeAdditions(RequestWriter out, Optional<Epoch> epoch) {
    epoch.ifPresent(plan -> out.texts(plan.faultyMembers()).texts(plan.held()));
  }

  /** Completes a plan with what {@link #writeAdditions} wrote, if anything. */
  public Epoch withAdditions(RequestReader in, Epoch epoch) {
    return !in.hasMore()
        ? epoch
        : new Epoch(
            epoch.number(),
            epoch.result(),
            epoch.faults(),
            epoch.blamed(),
            epoch.cordoned(),
            epoch.drained(),
            epoch.applications(),
            in.texts(),
            in.texts());
  }

  /**
   * Adds the active replicas and the avoided tiles of a plan. They follow all that earlier releases
   * write.
   */
  public void writeSupervision(RequestWriter out, Optional<Epoch> epoch) {
    epoch.ifPresent(
        plan -> {
          out.list(
              plan.active().entrySet(), entry -> out.text(entry.getKey()).text(entry.getValue()));
          out.list(
              plan.avoided().entrySet(), entry -> out.text(entry.getKey()).texts(entry.getValue()));
        });
  }

  /** Completes a plan with what {@link #writeSupervision} wrote, if anything. */
  public Epoch withSupervision(RequestReader in, Epoch epoch) {
    return !in.hasMore()
        ? epoch
        : new Epoch(
            epoch.number(),
            epoch.result(),
            epoch.faults(),
            epoch.blamed(),
            epoch.cordoned(),
            epoch.drained(),
            epoch.applications(),
            epoch.faultyMembers(),
            epoch.held(),
            byName(in, in::text),
            byName(in, in::texts));
  }

  private static <T> Map<String, T> byName(RequestReader in, Supplier<T> value) {
    Map<String, T> values = new LinkedHashMap<>();
    in.list(() -> Map.entry(in.text(), value.get()))
        .forEach(entry -> values.put(entry.getKey(), entry.getValue()));
    return values;
  }

  /** Reads a plan. */
  public Epoch epoch(RequestReader in) {
    long number = in.number();
    Plan placement = plan(in);
    Score score =
        new Score(
            in.texts(),
            (int) in.number(),
            in.number(),
            platform.isShared() ? OptionalLong.of(in.number()) : OptionalLong.empty());
    Result result = new Result(placement, score, in.flag(), in.text(), in.real());
    Faults faults =
        new Faults(
            new LinkedHashSet<>(in.texts()),
            new LinkedHashSet<>(in.list(() -> new Link(in.text(), in.text()))));
    return new Epoch(number, result, faults, in.texts(), in.texts(), in.texts(), applications(in));
  }

  static void write(RequestWriter out, Plan plan) {
    out.list(
        plan.placement().entrySet(), placed -> out.text(placed.getKey()).texts(placed.getValue()));
  }

  static Plan plan(RequestReader in) {
    return new Plan(byName(in, in::texts));
  }

  void write(RequestWriter out, List<Application> applications) {
    ApplicationsText known = latest;
    if (known == null || !known.applications().equals(applications)) {

      known = new ApplicationsText(applications, ScenarioWriter.toYaml(platform, applications));
      latest = known;
    }
    out.text(known.text());
  }

  List<Application> applications(RequestReader in) {
    String text = in.text();
    ApplicationsText known = latest;
    if (known == null || !known.text().equals(text)) {
      known =
          new ApplicationsText(
              SystemFile.parse("applications", text).system().problem().applications(), text);
      latest = known;
    }
    return known.applications();
  }
}
