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
import retile.api.model.Configuration;
import retile.api.model.Faults;
import retile.api.model.Link;
import retile.api.model.Plan;
import retile.api.model.Platform;
import retile.api.model.Problem;
import retile.api.status.AppliedVersion;
import retile.api.status.Epoch;
import retile.api.status.Order;
import retile.api.status.VersionHistory;
import retile.file.ScenarioWriter;
import retile.file.SystemFile;

/** Plans and lists of applications as bytes. Thread-safe. */
public final class EpochCodec {
  /** Applications travel as a system file, and seldom change. */
  private record ApplicationsText(Platform platform, List<Application> applications, String text) {}

  /**
   * Stands where a plan's number would, if the plan has a configuration. No plan has this number.
   */
  private static final long CHANGED = -1;

  private final ConfigurationFields configurations = new ConfigurationFields();

  private final Platform platform;
  private volatile @Nullable ApplicationsText latest;

  /** Serves the platform that a plan or an order is for unless it has a configuration. */
  public EpochCodec(Platform platform) {
    this.platform = platform;
  }

  /** Adds a plan. */
  public void write(RequestWriter out, Epoch epoch) {
    Result result = epoch.result();
    epoch.configuration().ifPresent(changed -> configurations.write(out.number(CHANGED), changed));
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
    write(out, epoch.platform(platform), epoch.applications());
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
            in.texts(),
            Map.of(),
            Map.of(),
            epoch.configuration());
  }

  /**
   * Adds the active replicas, the avoided tiles and the versions of a plan. They follow all that
   * earlier releases write.
   */
  public void writeSupervision(RequestWriter out, Optional<Epoch> epoch) {
    epoch.ifPresent(
        plan -> {
          out.list(
              plan.active().entrySet(), entry -> out.text(entry.getKey()).text(entry.getValue()));
          out.list(
              plan.avoided().entrySet(), entry -> out.text(entry.getKey()).texts(entry.getValue()));
          out.list(
              plan.versions().all(),
              version ->
                  out.number(version.number())
                      .number(version.epoch())
                      .text(version.outcome().name())
                      .text(version.reason()));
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
            byName(in, in::texts),
            epoch.configuration(),
            new VersionHistory(in.list(() -> version(in))));
  }

  private static AppliedVersion version(RequestReader in) {
    return new AppliedVersion(
        (int) in.number(), in.number(), AppliedVersion.Outcome.valueOf(in.text()), in.text());
  }

  private static <T> Map<String, T> byName(RequestReader in, Supplier<T> value) {
    Map<String, T> values = new LinkedHashMap<>();
    in.list(() -> Map.entry(in.text(), value.get()))
        .forEach(entry -> values.put(entry.getKey(), entry.getValue()));
    return values;
  }

  /** Reads a plan. */
  public Epoch epoch(RequestReader in) {
    long first = in.number();
    Optional<Configuration> configuration =
        first == CHANGED ? Optional.of(configurations.read(in)) : Optional.empty();
    long number = first == CHANGED ? in.number() : first;
    Plan placement = plan(in);
    Score score =
        new Score(
            in.texts(),
            (int) in.number(),
            in.number(),
            configuration.map(Configuration::platform).orElse(platform).isShared()
                ? OptionalLong.of(in.number())
                : OptionalLong.empty());
    Result result = new Result(placement, score, in.flag(), in.text(), in.real());
    Faults faults =
        new Faults(
            new LinkedHashSet<>(in.texts()),
            new LinkedHashSet<>(in.list(() -> new Link(in.text(), in.text()))));
    return new Epoch(
        number,
        result,
        faults,
        in.texts(),
        in.texts(),
        in.texts(),
        applications(in),
        List.of(),
        List.of(),
        Map.of(),
        Map.of(),
        configuration);
  }

  void write(RequestWriter out, Order.Apply order) {
    order.configuration().ifPresent(next -> configurations.write(out, next));
    write(
        out,
        order.configuration().map(Configuration::platform).orElse(platform),
        order.applications());
  }

  static void write(RequestWriter out, Plan plan) {
    out.list(
        plan.placement().entrySet(), placed -> out.text(placed.getKey()).texts(placed.getValue()));
  }

  static Plan plan(RequestReader in) {
    return new Plan(byName(in, in::texts));
  }

  /** Reads an order that was written with a configuration. */
  Order.Apply change(RequestReader in) {
    Configuration next = configurations.read(in);
    return new Order.Apply(applications(in), Optional.of(next));
  }

  private void write(RequestWriter out, Platform on, List<Application> applications) {
    ApplicationsText known = latest;
    if (known == null
        || !known.applications().equals(applications)
        || !known.platform().equals(on)) {

      known = new ApplicationsText(on, applications, ScenarioWriter.toYaml(on, applications));
      latest = known;
    }
    out.text(known.text());
  }

  List<Application> applications(RequestReader in) {
    String text = in.text();
    ApplicationsText known = latest;
    if (known == null || !known.text().equals(text)) {
      Problem read = SystemFile.parse("applications", text).system().problem();
      known = new ApplicationsText(read.platform(), read.applications(), text);
      latest = known;
    }
    return known.applications();
  }
}
