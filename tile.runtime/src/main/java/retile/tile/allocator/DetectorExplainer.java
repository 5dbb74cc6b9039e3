package retile.tile.allocator;

import java.util.BitSet;
import java.util.List;
import retile.tile.host.DecisionLog.Topic;
import retile.tile.host.DecisionWriter;
import retile.tile.net.PeerEndpoint;
import retile.tile.net.PeerLiveness;
import retile.tile.plan.ProtocolIntervals;
import retile.tile.plan.View;
import retile.tile.wire.Message;

/** Puts a {@link FailureDetector}'s findings into words, each when it changes. */
final class DetectorExplainer {
  private final DecisionWriter decisions;
  private final PeerEndpoint endpoint;
  private final PeerLiveness liveness;
  private final ReadmissionDelay tileDelay;
  private final ReadmissionDelay linkDelay;

  DetectorExplainer(PeerEndpoint endpoint, ReadmissionDelay tileDelay, ReadmissionDelay linkDelay) {
    decisions = endpoint.decisions();
    this.endpoint = endpoint;
    liveness = endpoint.liveness();
    this.tileDelay = tileDelay;
    this.linkDelay = linkDelay;
  }

  void onNoQuorum() {
    decisions.logChange(
        Topic.VIEW,
        "view",
        text -> "reports no view: it is not in contact with a quorum of the members");
  }

  /** Explains each tile and link of the view that the detector has just made. */
  void onObserved(View committed, View seen) {
    if (decisions.isEnabled()) {
      endpoint.tiles().stream().forEach(tile -> explainTile(committed, seen, tile));
      endpoint.peers().links().forEach(link -> explainLink(committed, seen, link));
    }
  }

  void onReported(View view, boolean settled) {
    decisions.logChange(
        Topic.VIEW,
        "view",
        text ->
            "reports its view ("
                + text.view(view)
                + "): "
                + (settled
                    ? "no probe is open"
                    : "probes are still open, but it has waited long enough"));
  }

  void onHeldBack(BitSet probedTiles, List<Integer> probedLinks) {
    decisions.logChange(
        Topic.VIEW,
        "view",
        text ->
            "holds its view back: still unsure of "
                + (probedTiles.isEmpty()
                    ? "link " + text.links(probedLinks)
                    : "tile " + text.names(probedTiles)));
  }

  private void explainTile(View committed, View seen, int tile) {
    Object subject = List.of("tile", tile);
    ProtocolIntervals intervals = endpoint.peers().intervals();
    if (seen.blamed().contains(tile)) {
      decisions.logChange(
          Topic.BLAME,
          subject,
          text ->
              committed.blamed().contains(tile)
                  ? "keeps "
                      + text.tile(tile)
                      + " blamed: it has not reported passing its known-answer tests"
                  : "blames " + text.tile(tile) + ": there is evidence that its outputs are wrong");
    } else if (seen.isFaulty(tile) && liveness.isLost(tile)) {
      decisions.logChange(
          Topic.DETECT,
          subject,
          text ->
              "holds "
                  + text.tile(tile)
                  + " for faulty: no contact for "
                  + intervals.timeoutMillis()
                  + " ms");
    } else if (liveness.isSuspected(tile)) {
      if (!seen.isFaulty(tile) && liveness.report(tile) != null) {
        decisions.logChange(
            Topic.DETECT,
            subject,
            text ->
                "suspects "
                    + text.tile(tile)
                    + " and probes it: no contact for "
                    + intervals.suspicionMillis()
                    + " ms");
      }
    } else if (seen.isFaulty(tile)) {
      decisions.logChange(
          Topic.DETECT,
          subject,
          text ->
              "does not readmit "
                  + text.tile(tile)
                  + " yet: it answers, but must stay in contact for "
                  + tileDelay.millis(tile)
                  + " ms");
    } else if (committed.isFaulty(tile)) {
      decisions.logEnd(
          Topic.DETECT,
          subject,
          text ->
              "readmits "
                  + text.tile(tile)
                  + ": it has "
                  + (committed.blamed().contains(tile) ? "passed its tests and " : "")
                  + "been in contact for "
                  + tileDelay.millis(tile)
                  + " ms");
    } else {
      decisions.logEnd(
          Topic.DETECT,
          subject,
          text ->
              "holds "
                  + text.tile(tile)
                  + " for healthy: it answers, and nothing speaks against it");
    }
  }

  private void explainLink(View committed, View seen, int link) {
    Object subject = List.of("link", link);
    List<Integer> links = List.of(link);
    int a = endpoint.peers().end(link, 0);
    int b = endpoint.peers().end(link, 1);
    if (seen.isFaulty(a) || seen.isFaulty(b)) {
      decisions.forget(subject);
    } else if (!seen.links().contains(link)) {
      decisions.logEnd(
          Topic.DETECT,
          subject,
          text ->
              "readmits link "
                  + text.links(links)
                  + ": both ends hear each other"
                  + (committed.links().contains(link)
                      ? ", and have for " + linkDelay.millis(link) + " ms"
                      : ""));
    } else if (reportsSilence(a, b) || reportsSilence(b, a)) {
      decisions.logChange(
          Topic.DETECT,
          subject,
          text ->
              "holds link "
                  + text.links(links)
                  + " for faulty: both ends are up, but one has not heard the other directly for "
                  + endpoint.peers().intervals().timeoutMillis()
                  + " ms");
    } else {
      decisions.logChange(
          Topic.DETECT,
          subject,
          text ->
              "does not readmit link "
                  + text.links(links)
                  + " yet: it must work for "
                  + linkDelay.millis(link)
                  + " ms");
    }
  }

  private boolean reportsSilence(int tile, int neighbour) {
    Message.Report report = liveness.report(tile);
    return report != null && report.silent().contains(neighbour);
  }
}
