package retile.tile.allocator;

import java.util.HashMap;
import java.util.Map;
import retile.api.allocation.Allocation;
import retile.api.allocation.Verdict;
import retile.api.model.Plan;
import retile.api.model.Problem;
import retile.tile.net.PeerEndpoint;
import retile.tile.plan.View;
import retile.tile.plan.WrongAnswer;
import retile.tile.solve.KnownAnswerTests;
import retile.tile.wire.Message;

/** The tiles that this allocator has grounds to blame. Grounds lapse unless they are repeated. */
final class BlameEvidence {
  private final PeerEndpoint station;
  private final Allocation allocation;
  private final Map<Integer, Long> standUntil = new HashMap<>();

  BlameEvidence(PeerEndpoint station, Allocation allocation) {
    this.station = station;
    this.allocation = allocation;
  }

  boolean standAgainst(int tile) {
    return !standUntil.isEmpty() && station.now() < standUntil.getOrDefault(tile, 0L);
  }

  void onAccusation(int from, Message.Accusation accusation) {
    if (from == station.roster().tiles()) {
      charge(accusation.tile());
    }
  }

  /** Takes nothing on trust: this allocator checks that each answer really is wrong. */
  void onConfession(int from, Message.Confession confession) {
    if (!confession.evidence().isEmpty()
        && confession.evidence().stream().allMatch(this::isWrong)) {
      charge(from);
    }
  }

  /** Drops the charges that a plan has answered. */
  void settle(View committed) {
    committed.blamed().forEach(standUntil::remove);
  }

  private void charge(int tile) {
    standUntil.put(tile, station.now() + 2 * station.roster().pace().timeout());
  }

  private boolean isWrong(WrongAnswer evidence) {
    if (evidence instanceof WrongAnswer.Drill drill) {
      return drill.number() < KnownAnswerTests.ALL.size()
          && !drill.answer().equals(KnownAnswerTests.ALL.get(drill.number()).best());
    }
    WrongAnswer.Real real = (WrongAnswer.Real) evidence;
    Plan answer = real.answer().plan();
    Problem problem = station.roster().problem(real.answer().view(), real.answer().previous());
    return allocation.check(problem, answer) instanceof Verdict.Invalid
        || (allocation.check(problem, real.better()) instanceof Verdict.Valid
            && allocation.order(problem).compare(real.better(), answer) < 0);
  }
}
