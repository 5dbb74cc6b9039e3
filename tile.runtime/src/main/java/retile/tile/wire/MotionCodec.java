package retile.tile.wire;

import retile.tile.plan.Proposal;
import retile.tile.agreement.Motion;

/** The agreement's messages as bytes: a tag, then the fields in order. */
final class MotionCodec {
  private final PlanCodec plans;

  MotionCodec(PlanCodec plans) {
    this.plans = plans;
  }

  void write(Out out, Motion<Proposal> motion) {
    if (motion instanceof Motion.Probe<Proposal> probe) {
      out.number(0).number(probe.nonce()).flag(probe.opening()).flag(probe.heardYou());
    } else if (motion instanceof Motion.Present<Proposal> present) {
      out.number(1).number(present.nonce()).flag(present.pending());
    } else if (motion instanceof Motion.Prepare<Proposal> prepare) {
      plans.write(out.number(2), prepare.ballot());
    } else if (motion instanceof Motion.Promise<Proposal> promise) {
      plans.write(out.number(3), promise.ballot());
      plans.writeCast(out, promise.accepted());
    } else if (motion instanceof Motion.Open<Proposal> open) {
      plans.write(out.number(4), open.ballot());
      out.optional(open.inherited(), value -> plans.write(out, value));
    } else if (motion instanceof Motion.Vote<Proposal> vote) {
      plans.write(out.number(5), vote.ballot());
      plans.write(out, vote.value());
    } else {
      plans.write(out.number(6), ((Motion.Accepted<Proposal>) motion).ballot());
    }
  }

  Motion<Proposal> read(In in) throws MalformedException {
    return switch (in.below(7)) {
      case 0 -> new Motion.Probe<>(in.number(), in.flag(), in.flag());
      case 1 -> new Motion.Present<>(in.number(), in.flag());
      case 2 -> new Motion.Prepare<>(plans.ballot(in));
      case 3 -> new Motion.Promise<>(plans.ballot(in), plans.cast(in));
      case 4 -> new Motion.Open<>(plans.ballot(in), in.optional(() -> plans.proposal(in)));
      case 5 -> new Motion.Vote<>(plans.ballot(in), plans.proposal(in));
      default -> new Motion.Accepted<>(plans.ballot(in));
    };
  }
}
