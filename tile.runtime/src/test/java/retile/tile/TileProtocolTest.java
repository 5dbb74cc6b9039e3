package retile.tile;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import retile.api.model.Plan;
import retile.api.voting.Consensus;
import retile.api.voting.Voting;
import retile.tile.agreement.Ballot;
import retile.tile.agreement.BallotValue;
import retile.tile.agreement.PaxosMessage;
import retile.tile.allocator.AllocatorFactory;
import retile.tile.host.DecisionLog;
import retile.tile.host.DecisionWriter;
import retile.tile.host.TileHost;
import retile.tile.plan.Decision;
import retile.tile.plan.PeerIndex;
import retile.tile.plan.Proposal;
import retile.tile.plan.ProtocolText;
import retile.tile.plan.View;
import retile.tile.wire.Envelope;
import retile.tile.wire.MalformedException;
import retile.tile.wire.Message;
import retile.tile.wire.StateCodec;
import retile.tile.wire.WireCodec;
import retile.voting.Voters;

/** The square's fourth tile, a voter, gets the votes of allocators "1", "2" and "3". */
class TileProtocolTest implements Voting {
  private static final Ballot BALLOT = Ballot.first(List.of(0, 1, 2));
  private static final Proposal VALID = proposal(TestSystems.view(), "1");

  private final PeerIndex peers = TestSystems.square();
  private final FakeHost fake = new FakeHost();
  private final List<String> decisions = new ArrayList<>();
  private final List<String> counted = new ArrayList<>();
  private final TileHost host =
      fake.host(FakeHost.transport((to, bytes) -> {}), this, (topic, text) -> decisions.add(text));
  private final TileProtocol tile =
      new TileProtocol(
          peers, "4", host, AllocatorFactory.direct(host.allocation(), this, () -> true), 0);
  private boolean votingFindsNoWinner;

  @Test
  void aMajorityThatTheVotingServiceFindsIsAccepted() throws MalformedException {
    vote(0, 0, VALID);
    assertNull(accepted());
    vote(1, 0, VALID);
    assertEquals(new BallotValue<>(BALLOT, VALID), accepted());
    assertEquals(List.of("1 of 3", "2 of 3"), counted);
  }

  @Test
  void evenAUnanimousVoteFailsIfTheVotingServiceFindsNoWinner() throws MalformedException {
    votingFindsNoWinner = true;
    BALLOT.allocators().forEach(from -> vote(from, 0, VALID));
    assertNull(accepted());
  }

  @Test
  void anInvalidPlanIsRejectedOnceWithItsRule() throws MalformedException {
    BALLOT.allocators().forEach(from -> vote(from, 0, proposal(TestSystems.view(1), "2")));
    assertNull(accepted());
    assertEquals(2, decisions.size());
    assertTrue(
        decisions
            .get(1)
            .startsWith("rejects plan 1 (faulty 2; pump on 2): it breaks rule 1 (tile): "),
        decisions::toString);
  }

  @Test
  void aPlanThatDoesNotFollowFromTheTilesOwnIsRejected() throws MalformedException {
    BALLOT
        .allocators()
        .forEach(from -> vote(from, 0, TestSystems.epoch(2, TestSystems.view(), "1").committed()));
    assertNull(accepted());
    assertEquals(
        "rejects plan 2 (no faults; no moves): it does not follow from this tile's plan 0",
        decisions.get(1));
  }

  @Test
  void aVoteOfAnotherEpochIsIgnored() {
    vote(0, 5, VALID);
    assertEquals(
        List.of("ignores the vote of tile 1 on plan 6: this tile is in epoch 0"), decisions);
    assertEquals(List.of(), counted);
  }

  @Test
  void aCommitStartsTheNodeThatItGivesTheTile() {
    receive(0, new Message.Commit(proposal(TestSystems.view(), "4")));
    assertEquals("pump", fake.lastRun().context.instance().name());
    assertEquals(1, tile.status().epoch().orElseThrow().number());
  }

  @Test
  void withoutALogNoTextIsBuilt() {
    DecisionWriter writer = new DecisionWriter(DecisionLog.NONE, () -> peers);
    Function<ProtocolText, String> text =
        unused -> {
          throw new AssertionError("text was built");
        };
    writer.log(DecisionLog.Topic.VOTE, text);
    writer.logChange(DecisionLog.Topic.VOTE, "subject", text);
    writer.logEnd(DecisionLog.Topic.VOTE, "subject", text);
    assertFalse(writer.isEnabled());
  }

  @Override
  public <T> Optional<T> exact(Collection<T> answers, int replicas) {
    counted.add(answers.size() + " of " + replicas);
    return votingFindsNoWinner ? Optional.empty() : new Voters().exact(answers, replicas);
  }

  @Override
  public Optional<Consensus> tolerant(Map<String, Double> answers, double tolerance) {
    throw new AssertionError("plans are compared exactly");
  }

  private static Proposal proposal(View view, String pumpTile) {
    return new Proposal(
        new Decision(1, view, Plan.EMPTY, TestSystems.pumpOn(pumpTile)), true, "search", 0);
  }

  private void vote(int from, long epoch, Proposal value) {
    receive(from, new Message.Paxos(epoch, new PaxosMessage.AllocatorVote<>(BALLOT, value)));
  }

  private void receive(int from, Message message) {
    tile.receive(0, new WireCodec(peers).encode(new Envelope(List.of(from, 3), 1, true, message)));
  }

  private BallotValue<Proposal> accepted() throws MalformedException {
    return new StateCodec(peers)
        .decode(fake.disk.orElseThrow())
        .orElseThrow()
        .acceptorState()
        .accepted();
  }
}
