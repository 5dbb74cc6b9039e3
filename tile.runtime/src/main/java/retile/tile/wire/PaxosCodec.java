package retile.tile.wire;

import retile.tile.agreement.PaxosMessage;
import retile.tile.plan.Proposal;

/** The agreement's messages as bytes: a tag, then the fields in order. */
final class PaxosCodec {
  private final PlanCodec plans;

  PaxosCodec(PlanCodec plans) {
    this.plans = plans;
  }

  void write(WireWriter out, PaxosMessage<Proposal> message) {
    if (message instanceof PaxosMessage.Probe<Proposal> probe) {
      out.number(0).number(probe.nonce()).flag(probe.opening()).flag(probe.heardYou());
    } else if (message instanceof PaxosMessage.ProbeReply<Proposal> present) {
      out.number(1).number(present.nonce()).flag(present.pending());
    } else if (message instanceof PaxosMessage.Prepare<Proposal> prepare) {
      plans.write(out.number(2), prepare.ballot());
    } else if (message instanceof PaxosMessage.Promise<Proposal> promise) {
      plans.write(out.number(3), promise.ballot());
      plans.writeBallotValue(out, promise.accepted());
    } else if (message instanceof PaxosMessage.StartVoting<Proposal> open) {
      plans.write(out.number(4), open.ballot());
      out.optional(open.inherited(), value -> plans.write(out, value));
    } else if (message instanceof PaxosMessage.AllocatorVote<Proposal> vote) {
      plans.write(out.number(5), vote.ballot());
      plans.write(out, vote.value());
    } else {
      plans.write(out.number(6), ((PaxosMessage.Accepted<Proposal>) message).ballot());
    }
  }

  PaxosMessage<Proposal> read(WireReader in) throws MalformedException {
    return switch (in.below(7)) {
      case 0 -> new PaxosMessage.Probe<>(in.number(), in.flag(), in.flag());
      case 1 -> new PaxosMessage.ProbeReply<>(in.number(), in.flag());
      case 2 -> new PaxosMessage.Prepare<>(plans.ballot(in));
      case 3 -> new PaxosMessage.Promise<>(plans.ballot(in), plans.ballotValue(in));
      case 4 ->
          new PaxosMessage.StartVoting<>(plans.ballot(in), in.optional(() -> plans.proposal(in)));
      case 5 -> new PaxosMessage.AllocatorVote<>(plans.ballot(in), plans.proposal(in));
      default -> new PaxosMessage.Accepted<>(plans.ballot(in));
    };
  }
}
