package retile.deploy.agent;

import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import retile.api.host.Event;
import retile.api.host.EventSink;
import retile.api.net.Endpoint;
import retile.cluster.deploy.BundleRefusedException;
import retile.cluster.deploy.BundleRelease;
import retile.cluster.deploy.DeployRequest;
import retile.cluster.disk.DurableFiles;
import retile.cluster.request.RequestReader;
import retile.cluster.request.RequestWriter;
import retile.deploy.folder.DeployFolder;

/**
 * A peer's part in rollouts. A release first runs on trial, in memory only. It reaches the disk
 * with the operator's commit, or when a peer turns out to have had that commit.
 */
public final class DeployAgent implements AutoCloseable {
  private static final Duration PAUSE = Duration.ofSeconds(2);

  private record ReleaseTrial(long rollout, BundleRelease release) {}

  private final DeployFolder bundles;
  private final ReleaseStore releases;
  private final EventSink events;
  private final DeployLease lease;
  private final Set<BundleRelease> refused = new HashSet<>();
  private @Nullable ReleaseTrial trial;
  private volatile @Nullable Thread thread;

  /** Keeps its releases in a folder that outlasts the process. */
  public DeployAgent(DeployFolder bundles, Path folder, EventSink events) {
    this(bundles, folder, events, System::nanoTime);
  }

  DeployAgent(DeployFolder bundles, Path folder, EventSink events, LongSupplier nanos) {
    this.bundles = bundles;
    this.events = events;
    releases = new ReleaseStore(folder);
    lease = new DeployLease(nanos);
  }

  /** Answers rollouts and peers from now on, and asks the peers in turn for newer releases. */
  public void open(Endpoint endpoint, Supplier<List<String>> peers) {
    try {
      releases.load();
    } catch (IOException e) {
      notice(
          "deploy-failed",
          "cannot read "
              + releases.list()
              + ", so its peers' releases count: "
              + DurableFiles.why(e));
    }
    for (DeployRequest kind : DeployRequest.values()) {
      endpoint.serve(kind.wireName(), request -> answer(kind, request).toArray());
    }
    Thread started = new Thread(() -> watch(endpoint, peers), "retile-deploy-agent");
    started.setDaemon(true);
    thread = started;
    started.start();
  }

  @Override
  public void close() {
    Optional.ofNullable(thread).ifPresent(Thread::interrupt);
  }

  private RequestWriter answer(DeployRequest kind, byte[] request)
      throws IOException, InterruptedException {
    RequestWriter reply = new RequestWriter();
    switch (kind) {
      case RELEASES -> reply.list(releases.all(), release -> release.write(reply));
      case FETCH -> {
        Map.Entry<BundleRelease, Long> wanted =
            RequestReader.read(request, in -> Map.entry(BundleRelease.read(in), in.number()));
        reply.bytes(DeployRequest.part(releases.jarOf(wanted.getKey()), wanted.getValue()));
      }
      case HOLD -> lease.hold(RequestReader.read(request, RequestReader::number));
      case RENEW -> lease.renew(RequestReader.read(request, RequestReader::number));
      default -> work(kind, request, reply);
    }
    return reply;
  }

  private synchronized void work(DeployRequest kind, byte[] request, RequestWriter reply)
      throws IOException, InterruptedException {
    long rollout = RequestReader.read(request, RequestReader::number);
    if (kind == DeployRequest.ABORT) {
      lease.release(rollout);
    } else if (!lease.isHeldBy(rollout)) {
      throw new IOException("it has restarted, or has not heard from this command for too long");
    }
    endOrphanedTrial();
    try {
      switch (kind) {
        case STOCK ->
            reply.list(releases.all(), release -> release.write(reply)).texts(bundles.names());
        case PART -> {
          Map.Entry<Long, byte[]> part = rest(request, in -> Map.entry(in.number(), in.bytes()));
          releases.receive(part.getKey(), part.getValue());
        }
        case TRY -> {
          BundleRelease release = rest(request, BundleRelease::read);
          reply.flag(tryOut(release));
          trial = new ReleaseTrial(rollout, release);
        }
        case COMMIT -> {
          commit(
              Optional.ofNullable(trial)
                  .orElseThrow(() -> new IOException("its trial has ended"))
                  .release());
          lease.release(rollout);
        }
        default -> {}
      }
    } catch (BundleRefusedException refusal) {
      notice("bundle-refused", "a deploy: " + refusal.getMessage());
      throw new IOException(refusal.getMessage(), refusal);
    } catch (FileSystemException e) {
      throw new IOException(e.getFile() + ": " + DurableFiles.why(e), e);
    }
  }

  private static <T> T rest(byte[] request, Function<RequestReader, T> reader) throws IOException {
    return RequestReader.read(
        request,
        in -> {
          in.number();
          return reader.apply(in);
        });
  }

  private boolean tryOut(BundleRelease release)
      throws IOException, BundleRefusedException, InterruptedException {
    return release.isRemoval()
        ? bundles.tryWithout(release.name())
        : bundles.tryOut(releases.received(release));
  }

  /** The list comes last: a peer that stops before it is written applies the release again. */
  private void commit(BundleRelease release) throws IOException {
    bundles.confirm();
    trial = null;
    releases.add(release);
    // It may be what another was refused for lack of.
    refused.clear();
  }

  private synchronized void endOrphanedTrial() throws InterruptedException {
    if (trial != null && !lease.isHeldBy(trial.rollout())) {
      trial = null;
      bundles.revert();
    }
  }

  private void watch(Endpoint endpoint, Supplier<List<String>> peers) {
    Deque<String> turns = new ArrayDeque<>();
    try {
      while (true) {
        endOrphanedTrial();
        List<String> present = new ArrayList<>(peers.get());
        turns.retainAll(Set.copyOf(present));
        if (turns.isEmpty()) {
          Collections.shuffle(present);
          turns.addAll(present);
        }
        // A peer that is silent has taken the pause already.
        long start = System.nanoTime();
        if (!turns.isEmpty()) {
          catchUp(endpoint, turns.remove());
        }
        TimeUnit.NANOSECONDS.sleep(PAUSE.toNanos() - (System.nanoTime() - start));
      }
    } catch (InterruptedException closed) {
      // The peer is stopping.
    }
  }

  private void catchUp(Endpoint endpoint, String peer) throws InterruptedException {
    try {
      byte[] reply =
          endpoint.ask(
              peer, DeployRequest.RELEASES.wireName(), new RequestWriter().toArray(), PAUSE);
      for (BundleRelease release :
          RequestReader.read(reply, in -> in.list(() -> BundleRelease.read(in))).stream()
              .sorted(BundleRelease.ORDER)
              .toList()) {
        follow(endpoint, peer, release);
      }
    } catch (IOException away) {
      // The next peer has the same.
    }
  }

  private synchronized void follow(Endpoint endpoint, String peer, BundleRelease release)
      throws IOException, InterruptedException {
    endOrphanedTrial();
    if (!lease.isFree() || !releases.isNew(release) || refused.contains(release)) {
      return;
    }
    if (!release.isRemoval()) {
      fetch(endpoint, peer, release);
    }
    try {
      tryOut(release);
      commit(release);
      notice("caught-up", release.name() + " is as on node " + peer);
    } catch (BundleRefusedException | IOException | RuntimeException e) {
      refused.add(release);
      bundles.revert();
      notice(
          "bundle-refused",
          "cannot catch up on " + release.name() + " before its next start: " + e.getMessage());
    }
  }

  private void fetch(Endpoint endpoint, String peer, BundleRelease release)
      throws IOException, InterruptedException {
    long offset = 0;
    byte[] part;
    do {
      byte[] request = release.write(new RequestWriter()).number(offset).toArray();
      part =
          RequestReader.read(
              endpoint.ask(
                  peer, DeployRequest.FETCH.wireName(), request, DeployRequest.TRANSFER_LIMIT),
              RequestReader::bytes);
      try {
        releases.receive(offset, part);
      } catch (IOException e) {
        refused.add(release);
        notice("deploy-failed", "cannot store " + release.name() + ": " + DurableFiles.why(e));
        throw e;
      }
      offset += part.length;
    } while (part.length > 0);
    try {
      releases.received(release);
    } catch (BundleRefusedException damaged) {
      throw new IOException("the peer's copy is damaged", damaged);
    }
  }

  private void notice(String kind, String detail) {
    events.emit(new Event.Notice(kind, detail));
  }
}
