package retile.cli.operate;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import retile.api.status.Epoch;
import retile.cluster.client.ClusterStatus;
import retile.cluster.client.FailureMargin;
import retile.file.Text;
import retile.render.text.EventText;

/** The part of a status that says what is held back, and how safe the next plan is. */
record PlanningReport(ClusterStatus survey) {
  /** Returns whole lines, after an empty one; nothing before the first plan. */
  String text() {
    Optional<Epoch> epoch = survey.newest();
    if (epoch.isEmpty()) {
      return "";
    }
    List<String> lines = new ArrayList<>(List.of(""));
    if (!epoch.get().held().isEmpty()) {
      epoch.get().held().forEach(name -> lines.add(name + " is " + EventText.HELD_BACK + "."));
      lines.add("");
    }
    lines.add(members());
    Optional<FailureMargin> margin = survey.margin();
    lines.add(margin.map(PlanningReport::margin).orElse("Warning: " + survey.whyStuck() + "."));
    List<List<String>> remedies = survey.remedies();
    if (!remedies.isEmpty()) {
      lines.add(
          (margin.isPresent() ? "There is a margin again" : "Planning goes on")
              + " once "
              + returnOf(remedies)
              + ".");
    }
    if (!survey.hasQuorum()) {
      lines.add(
          "Bring the lost tiles back or, if they are gone for good, see retile restart-planning.");
    }
    return String.join("\n", lines.stream().map(Text::printable).toList()) + "\n";
  }

  Map<String, Object> fields() {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("members", survey.members());
    fields.put("minMembers", survey.minMembers());
    fields.put("voters", survey.members().stream().filter(survey.voters()::contains).toList());
    fields.put("quorum", survey.hasQuorum());
    fields.put("region", survey.hasRegion());
    fields.put("planning", survey.canPlan());
    fields.put("margin", survey.margin().map(PlanningReport::fields));
    fields.put("restoredBy", survey.remedies());
    return fields;
  }

  private static Map<String, Object> fields(FailureMargin margin) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("atOnce", margin.atOnce());
    fields.put("inTurn", margin.inTurn());
    fields.put("inTurnWhileLinked", margin.inTurnWhileLinked());
    return fields;
  }

  private String members() {
    List<String> missing = new ArrayList<>(survey.members());
    missing.removeAll(survey.voters());
    return "Members: "
        + survey.members().size()
        + " (min-members "
        + survey.minMembers()
        + "), and "
        + (missing.isEmpty() ? "all" : "all but " + Text.list(missing))
        + " can vote.";
  }

  private static String margin(FailureMargin margin) {
    if (margin.inTurnWhileLinked() == 0) {
      return "Warning: there is no margin; the failure of one more tile can stop planning.";
    }
    String whileLinked = margin.inTurnWhileLinked() + " one after another";
    if (margin.inTurn() == 0) {
      return "Warning: there is no margin, since all live links end at one tile. While two linked tiles remain, "
          + whileLinked
          + " can fail.";
    }
    return "Planning survives the failure of any "
        + Text.count(margin.atOnce(), "tile")
        + " at once, or any "
        + margin.inTurn()
        + " one after another"
        + (margin.inTurnWhileLinked() > margin.inTurn()
            ? " (" + margin.inTurnWhileLinked() + " while two linked tiles remain)."
            : ".");
  }

  private static String returnOf(List<List<String>> remedies) {
    List<String> tiles = remedies.stream().flatMap(List::stream).toList();
    if (remedies.size() > 1) {
      return "any one of tiles " + Text.list(tiles) + " is back";
    }
    return tiles.size() == 1
        ? "tile " + tiles.get(0) + " is back"
        : "tiles " + Text.list(tiles) + " are all back";
  }
}
