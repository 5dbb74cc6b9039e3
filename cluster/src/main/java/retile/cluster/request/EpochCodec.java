package retile.cluster.request;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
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
    out.optional(epoch.configuration(), changed -> configurations.write(out, changed));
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
    out.texts(epoch.faultyMembers()).texts(epoch.held());
    out.list(epoch.active().entrySet(), entry -> out.text(entry.getKey()).text(entry.getValue()));
    out.list(epoch.avoided().entrySet(), entry -> out.text(entry.getKey()).texts(entry.getValue()));
    out.list(
        epoch.versions().all(),
        version ->
            out.number(version.number())
                .number(version.epoch())
                .text(version.outcome().name())
                .text(version.reason()));
  }

  private static AppliedVersion version(RequestReader in) {
    return new AppliedVersion(
        (int) in.number(), in.number(), AppliedVersion.Outcome.valueOf(in.text()), in.text());
  }

  /** Reads a plan. */
  public Epoch epoch(RequestReader in) {
    Optional<Configuration> configuration = in.optional(() -> configurations.read(in));
    long number = in.number();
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
        in.texts(),
        in.texts(),
        in.byName(in::text),
        in.byName(in::texts),
        configuration,
        new VersionHistory(in.list(() -> version(in))));
  }

  void write(RequestWriter out, Order.Apply order) {
    out.optional(order.configuration(), next -> configurations.write(out, next)).flag(order.keep());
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
    return new Plan(in.byName(in::texts));
  }

  Order.Apply apply(RequestReader in) {
    Optional<Configuration> next = in.optional(() -> configurations.read(in));
    boolean keep = in.flag();
    return new Order.Apply(applications(in), next, keep);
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
