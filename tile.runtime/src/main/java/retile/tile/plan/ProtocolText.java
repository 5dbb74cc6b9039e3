package retile.tile.plan;

import java.util.BitSet;
import java.util.Collection;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import retile.api.allocation.Allocation;
import retile.api.allocation.Verdict;
import retile.api.allocation.Violation;
import retile.api.model.Application;
import retile.api.model.Plan;
import retile.api.model.Problem;
import retile.tile.agreement.Ballot;

/** Spells the protocol's values for a person, with names in place of positions. */
public final class ProtocolText {
  private final PeerIndex peers;

  /** Uses the names of one system. */
  public ProtocolText(PeerIndex peers) {
    this.peers = peers;
  }

  /** Returns "tile 3". */
  public String tile(int tile) {
    return "tile " + peers.name(tile);
  }

  /** Returns "1, 2, 3", or "none". */
  public String names(Collection<Integer> positions) {
    return positions.isEmpty() ? "none" : String.join(", ", peers.names(List.copyOf(positions)));
  }

  /** Returns "1, 2, 3", or "none". */
  public String names(BitSet positions) {
    return names(positions.stream().boxed().toList());
  }

  /** Returns "1-2, 2-3". */
  public String links(List<Integer> links) {
    return links.stream()
        .map(link -> peers.name(peers.end(link, 0)) + "-" + peers.name(peers.end(link, 1)))
        .collect(Collectors.joining(", "));
  }

  /**
   * Returns "ballot 0", or for a later one "ballot 1 of tile 2", since two tiles may open a round.
   */
  public String ballot(Ballot ballot) {
    return "ballot " + ballot.round() + (ballot.round() == 0 ? "" : " of " + tile(ballot.opener()));
  }

  /** Returns "faulty 3; cut 1-2", or "no faults". */
  public String view(View view) {
    return new ProtocolText(peers.under(view)).ownView(view);
  }

  private String ownView(View view) {
    StringJoiner parts = new StringJoiner("; ").setEmptyValue("no faults");
    add(parts, "faulty", view.faulty());
    add(parts, "blamed", view.blamed());
    if (!view.links().isEmpty()) {
      parts.add("cut " + links(view.links()));
    }
    add(parts, "still members", view.faultyMembers());
    if (!view.held().isEmpty()) {
      parts.add("held back " + String.join(", ", view.held()));
    }
    view.active()
        .forEach(
            (application, replica) ->
                parts.add("replica " + replica + " of " + application + " active"));
    view.avoidances()
        .forEach(
            (application, avoidance) -> {
              add(parts, application + " avoids", avoidance.tiles());
              if (avoidance.paused()) {
                parts.add(application + " stays after round " + avoidance.rounds());
              }
            });
    add(parts, "leaving", view.leaving());
    add(parts, "new incarnation of", view.incarnations().keySet());
    if (!view.operatorSettings().equals(peers.origin().operatorSettings())) {
      parts.add(settings(view.operatorSettings()));
    }
    return parts.toString();
  }

  /**
   * Returns the drained tiles, and the revision and the applications if they are not the system
   * file's.
   */
  public String settings(OperatorSettings settings) {
    String drained =
        "drained "
            + names(settings.drained())
            + settings
                .revision()
                .map(revision -> "; revision " + revision.index().revision())
                .orElse("");
    return settings.applications().equals(peers.origin().operatorSettings().applications())
        ? drained
        : drained
            + "; applications "
            + settings.applications().stream().map(Application::name).toList();
  }

  /** Returns "plan 2 (faulty 3; pump on 4)": the epoch, the view, and what the plan changes. */
  public String plan(Proposal proposal) {
    Decision decision = proposal.decision();
    // The first plan's predecessor comes from the system file, and never ran.
    Plan previous = decision.epoch() == 1 ? Plan.EMPTY : decision.previous();
    StringJoiner changes = new StringJoiner("; ").setEmptyValue("no moves");
    decision
        .plan()
        .placement()
        .forEach(
            (instance, tiles) -> {
              if (!tiles.equals(previous.tilesOf(instance))) {
                changes.add(instance + " on " + String.join(", ", tiles));
              }
            });
    List<String> dropped =
        previous.placement().keySet().stream()
            .filter(instance -> !decision.plan().placement().containsKey(instance))
            .toList();
    if (!dropped.isEmpty()) {
      changes.add("drops " + String.join(", ", dropped));
    }
    return "plan " + decision.epoch() + " (" + view(decision.view()) + "; " + changes + ")";
  }

  /** Returns the first rule that a plan breaks, and how; "no rule" if it is valid. */
  public String brokenRule(Allocation allocation, Decision decision) {
    Problem problem = peers.problem(decision.view(), decision.previous());
    if (allocation.check(problem, decision.plan()) instanceof Verdict.Invalid invalid) {
      Violation first = invalid.violations().get(0);
      return "rule " + first.rule().number() + " (" + first.rule().label() + "): " + first.detail();
    }
    return "no rule";
  }

  private void add(StringJoiner parts, String label, Collection<Integer> tiles) {
    if (!tiles.isEmpty()) {
      parts.add(label + " " + names(tiles));
    }
  }
}
