package retile.tile.osgi;

import java.time.Duration;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import retile.api.allocation.Allocation;
import retile.api.host.EventSink;
import retile.api.host.Identity;
import retile.api.voting.Voting;
import retile.tile.warmup.InMemoryCluster;

/** Plays a system in memory while the host registers an identity for a rehearsal. */
@Component(immediate = true)
public final class WarmUpComponent {
  private static final Duration LIMIT = Duration.ofSeconds(4);

  /** Returns when the warm-up is over. */
  @Activate
  public WarmUpComponent(
      @Reference(target = "(" + Identity.ROLE + "=" + Identity.REHEARSAL + ")") Identity identity,
      @Reference Allocation allocation,
      @Reference Voting voting,
      @Reference EventSink events) {
    long start = System.nanoTime();
    new InMemoryCluster(identity.system(), allocation, voting, events)
        .play(() -> System.nanoTime() - start < LIMIT.toNanos());
  }
}
