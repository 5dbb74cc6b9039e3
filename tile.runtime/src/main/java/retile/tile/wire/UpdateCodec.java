package retile.tile.wire;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import retile.api.model.Application;
import retile.api.status.AppliedVersion;
import retile.api.status.VersionHistory;
import retile.tile.plan.UpdateState;

/** The state of updates, and the earlier lists of applications, as bytes. */
final class UpdateCodec {
  private static final List<AppliedVersion.Outcome> OUTCOMES =
      List.of(AppliedVersion.Outcome.values());

  private UpdateCodec() {}

  /**
   * An application goes by its place in the list, so that a list of long names is not sent twice.
   */
  static void write(WireWriter out, UpdateState updates, List<Application> applications) {
    out.needsVersion2()
        .list(
            updates.history().all(),
            version ->
                out.number(version.number())
                    .number(version.epoch())
                    .number(OUTCOMES.indexOf(version.outcome()))
                    .text(version.reason()));
    out.list(
        IntStream.range(0, applications.size())
            .filter(index -> updates.changed().containsKey(applications.get(index).name()))
            .boxed()
            .toList(),
        index ->
            out.number(index)
                .numbers(
                    updates.changed().getOrDefault(applications.get(index).name(), List.of())));
    out.number(updates.faults());
  }

  static void write(WireWriter out, Message.TrialReport report) {
    out.needsVersion2()
        .number(report.epoch())
        .flag(report.passed())
        .list(report.failing(), out::text);
  }

  static void write(WireWriter out, Message.VersionCopy copy, PlanCodec plans) {
    out.needsVersion2()
        .number(copy.number())
        .optional(copy.applications(), list -> plans.writeApplications(out, list));
  }

  static UpdateState read(WireReader in, List<Application> applications) throws MalformedException {
    List<AppliedVersion> versions =
        in.list(
            () ->
                new AppliedVersion(
                    in.below(Integer.MAX_VALUE),
                    in.number(),
                    OUTCOMES.get(in.below(OUTCOMES.size())),
                    in.text()));
    Map<String, List<Integer>> changed = new TreeMap<>();
    in.list(
            () ->
                Map.entry(
                    applications.get(in.below(applications.size())).name(),
                    in.numbersBelow(Integer.MAX_VALUE)))
        .forEach(entry -> changed.put(entry.getKey(), entry.getValue()));
    return new UpdateState(new VersionHistory(versions), changed, in.below(Integer.MAX_VALUE));
  }

  /**
   * Versions mostly differ in one application, so each is written once, and those of the system
   * file, {@code first}, not at all.
   */
  static void writeLists(
      WireWriter out, Map<Integer, List<Application>> lists, List<Application> first) {
    Map<Application, Integer> places = new LinkedHashMap<>();
    first.forEach(each -> places.put(each, places.size()));
    lists.values().forEach(list -> list.forEach(each -> places.putIfAbsent(each, places.size())));
    out.needsVersion2()
        .list(
            places.keySet().stream().skip(first.size()).toList(),
            each -> ApplicationCodec.write(out, List.of(each)));
    out.list(
        lists.entrySet(),
        list ->
            out.number(list.getKey()).numbers(list.getValue().stream().map(places::get).toList()));
  }

  static Map<Integer, List<Application>> readLists(WireReader in, List<Application> first)
      throws MalformedException {
    List<Application> distinct = new ArrayList<>(first);
    in.list(() -> ApplicationCodec.read(in)).forEach(distinct::addAll);
    Map<Integer, List<Application>> lists = new TreeMap<>();
    in.list(() -> Map.entry(in.below(Integer.MAX_VALUE), in.numbersBelow(distinct.size())))
        .forEach(
            list -> lists.put(list.getKey(), list.getValue().stream().map(distinct::get).toList()));
    return lists;
  }
}
