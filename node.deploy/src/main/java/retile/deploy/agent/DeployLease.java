package retile.deploy.agent;

import java.io.IOException;
import java.util.function.LongSupplier;
import retile.cluster.deploy.DeployRequest;

/** Which rollout has a peer, for as long as it keeps saying so. Thread-safe. */
final class DeployLease {
  private final LongSupplier nanos;
  private long holder;
  private long endNanos;

  DeployLease(LongSupplier nanos) {
    this.nanos = nanos;
    endNanos = nanos.getAsLong();
  }

  /** Takes the lease, unless another rollout has it. */
  synchronized void hold(long rollout) throws IOException {
    if (!isFree() && holder != rollout) {
      throw new IOException(
          "another deploy is under way; one that was killed is called off after "
              + DeployRequest.LEASE.toSeconds()
              + " s");
    }
    holder = rollout;
    endNanos = nanos.getAsLong() + DeployRequest.LEASE.toNanos();
  }

  synchronized void renew(long rollout) {
    if (isHeldBy(rollout)) {
      endNanos = nanos.getAsLong() + DeployRequest.LEASE.toNanos();
    }
  }

  synchronized void release(long rollout) {
    if (holder == rollout) {
      endNanos = nanos.getAsLong();
    }
  }

  synchronized boolean isHeldBy(long rollout) {
    return !isFree() && holder == rollout;
  }

  synchronized boolean isFree() {
    return nanos.getAsLong() - endNanos >= 0;
  }
}
