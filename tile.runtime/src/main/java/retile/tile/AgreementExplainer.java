package retile.tile;

import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;
import retile.tile.agreement.AgreementListener;
import retile.tile.agreement.Ballot;
import retile.tile.agreement.BallotValue;
import retile.tile.agreement.Majority;
import retile.tile.host.DecisionLog.Topic;
import retile.tile.host.DecisionWriter;
import retile.tile.plan.Proposal;

/** Puts one epoch's agreement into words. */
final class AgreementExplainer implements AgreementListener<Proposal> {
  private final DecisionWriter decisions;
  private final long epoch;
  private final IntPredicate lost;

  /** {@code lost} tells which allocators no longer answer. */
  AgreementExplainer(DecisionWriter decisions, long epoch, IntPredicate lost) {
    this.decisions = decisions;
    this.epoch = epoch;
    this.lost = lost;
  }

  @Override
  public void onProbing(Ballot ballot) {
    decisions.log(
        Topic.BALLOT,
        text -> {
          List<Integer> gone = ballot.allocators().stream().filter(lost::test).toList();
          boolean enough =
              Majority.holds(ballot.allocators().size() - gone.size(), ballot.allocators().size());
          return "probes the members, to replace "
              + text.ballot(ballot)
              + ": "
              + (enough
                  ? "it has not finished in two timeouts"
                  : "allocators " + text.names(gone) + " are lost or stopped");
        });
  }

  @Override
  public void onProbeFailed(BitSet answered, boolean quorum) {
    decisions.log(
        Topic.BALLOT,
        text ->
            "opens no ballot: members "
                + text.names(answered)
                + " answered, and "
                + (quorum ? "none can be an allocator" : "that is no quorum"));
  }

  @Override
  public void onPromised(Ballot ballot, @Nullable BallotValue<Proposal> accepted) {
    decisions.log(
        Topic.BALLOT,
        text ->
            "promises "
                + text.ballot(ballot)
                + ", the highest that it knows; it has accepted "
                + (accepted == null
                    ? "nothing"
                    : text.plan(accepted.value()) + " in " + text.ballot(accepted.ballot())));
  }

  @Override
  public void onPrepared(Ballot ballot, BitSet promisers, @Nullable BallotValue<Proposal> highest) {
    decisions.log(
        Topic.BALLOT,
        text ->
            "starts the voting: "
                + text.names(promisers)
                + " promised, a quorum, and "
                + (highest == null
                    ? "none has accepted a plan, so the choice is free"
                    : text.plan(highest.value()) + " may be committed, so it is the only choice"));
  }

  @Override
  public void onVoted(Ballot ballot, Proposal value, VoteCause cause) {
    String reason =
        switch (cause) {
          case OWN_CHOICE -> "it is the best offer";
          case INHERITED -> "a member accepted it in an earlier ballot";
          case AVOIDS_SPLIT ->
              "another allocator voted for it, and any other vote would split the ballot";
          case PEERS_VOTE ->
              "another allocator voted for it, and this one has no choice of its own yet";
        };
    decisions.log(
        Topic.VOTE,
        text -> "votes in " + text.ballot(ballot) + " for " + text.plan(value) + ": " + reason);
  }

  @Override
  public void onNoMajority(Ballot ballot, Map<Integer, Proposal> votes) {
    decisions.logChange(
        Topic.ACCEPT,
        "majority",
        text ->
            "does not accept a plan "
                + (epoch + 1)
                + " yet: no majority of allocators "
                + text.names(ballot.allocators())
                + " in "
                + text.ballot(ballot)
                + ", as "
                + (votes.size() == 1
                    ? "only " + text.names(votes.keySet()) + " has voted"
                    : "the votes of " + text.names(votes.keySet()) + " are too few or differ"));
  }

  @Override
  public void onAccepted(Ballot ballot, Proposal value, Map<Integer, Proposal> votes) {
    decisions.log(
        Topic.ACCEPT,
        text -> {
          List<Integer> backers =
              votes.entrySet().stream()
                  .filter(vote -> vote.getValue().decision().equals(value.decision()))
                  .map(Map.Entry::getKey)
                  .toList();
          return "accepts "
              + text.plan(value)
              + ": "
              + text.names(backers)
              + " voted for it, a majority, and it passes the checker";
        });
  }

  @Override
  public void onCommitted(Ballot ballot, Proposal value, BitSet acceptors) {
    decisions.log(
        Topic.COMMIT,
        text ->
            "commits plan "
                + (epoch + 1)
                + ": "
                + text.names(acceptors)
                + " accepted it in "
                + text.ballot(ballot)
                + ", a quorum of the members");
  }

  @Override
  public void onIgnored(int from, Ballot ballot, IgnoreCause cause) {
    if (cause == IgnoreCause.NOT_A_VOTER) {
      decisions.logChange(
          Topic.ACCEPT,
          cause,
          text ->
              "has no vote on plan "
                  + (epoch + 1)
                  + ": plan "
                  + epoch
                  + " does not admit it as a member");
    } else {
      decisions.logChange(
          Topic.ACCEPT,
          List.of(cause, from),
          text ->
              "ignores "
                  + text.tile(from)
                  + " on plan "
                  + (epoch + 1)
                  + ": "
                  + (cause == IgnoreCause.LOWER_BALLOT
                      ? "its message is from before "
                      : "it is no allocator of ")
                  + text.ballot(ballot));
    }
  }
}
