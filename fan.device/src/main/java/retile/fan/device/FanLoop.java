package retile.fan.device;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import retile.api.hardware.Motor;
import retile.api.hardware.ThrustSensor;
import retile.api.host.Event;
import retile.api.host.EventSink;
import retile.api.model.FanSettings;
import retile.api.model.SystemSpec;
import retile.api.node.Gateway;
import retile.api.status.Epoch;
import retile.api.status.FanState;
import retile.api.status.FanStatus;
import retile.api.voting.Consensus;
import retile.api.voting.Voting;
import retile.fan.wire.Reading;

/**
 * The fan's control loop: samples the thrust, votes on the controllers' answers to each sample, and
 * drives the motor. It has no thread or clock; its time is the count of samples. Call it from one
 * thread.
 */
public final class FanLoop implements Gateway.Listener {
  /** How many samples wait for late answers. */
  private static final int OPEN_SAMPLES = 10;

  /** Fewer samples than this with no agreement are jitter, not a change of state. */
  private static final int SAMPLES_BEFORE_HOLDING = 3;

  private static final long THRUST_EVENT_MILLIS = 60;

  /** What the loop works with. */
  public record FanServices(
      Gateway gateway, Voting voting, Motor motor, ThrustSensor sensor, EventSink events) {}

  private record ControllerAnswer(String tile, String instance, double command) {}

  private final FanServices services;

  private final NavigableMap<Long, List<ControllerAnswer>> open = new TreeMap<>();
  private final Map<String, OutvoteWindow> outvoted = new HashMap<>();
  private final Map<String, Double> commands = new HashMap<>();
  private final Map<String, Long> answeredAt = new HashMap<>();
  private FanSettings settings;
  private ControllerSenders senders;
  private boolean removed;
  private FanState state = FanState.STOPPED;
  private long sample;
  private long steeredBy;
  private long agreedAt;
  private double thrust = Double.NaN;
  private double throttle;

  /**
   * Starts with the motor off.
   *
   * @param firstSample a random number, so that no answer to an earlier run's sample is taken
   */
  public FanLoop(SystemSpec system, FanServices services, int firstSample) {
    this.services = services;
    settings =
        system.fan().orElseThrow(() -> new IllegalArgumentException("the system has no fan"));
    senders = new ControllerSenders(settings.controller());
    sample = Integer.toUnsignedLong(firstSample);
  }

  @Override
  public void adopt(Epoch epoch) {
    epoch.configuration().ifPresent(changed -> follow(changed.fan()));
    senders.adopt(epoch);
    outvoted.keySet().removeAll(epoch.faults().tiles());
  }

  @Override
  public void receive(String tile, String instance, byte[] message) {
    Reading reading = Reading.decode(message).orElse(null);
    List<ControllerAnswer> answers = reading == null ? null : open.get(reading.sample());
    if (reading == null
        || answers == null
        || answers.stream().anyMatch(answer -> answer.tile().equals(tile))) {
      return;
    }
    senders.onAnswer(tile, instance);
    answers.add(new ControllerAnswer(tile, instance, reading.value()));
    commands.put(tile, reading.value());
    answeredAt.put(tile, sample);
    if (counted(answers).size() == senders.running().size()) {
      close(reading.sample(), answers);
      open.remove(reading.sample());
    } else if (reading.sample() < sample) {
      vote(reading.sample(), answers);
    }
  }

  /** Returns the time between samples, which a plan may change. */
  public Duration period() {
    return settings.period();
  }

  /** Ends one period and begins the next. Call it every {@link #period}. */
  public void sample() {
    if (removed) {
      stop();
      services.motor().setThrottle(0);
      return;
    }
    vote(sample, open.getOrDefault(sample, List.of()));
    Map<Long, List<ControllerAnswer>> expired = open.headMap(sample - OPEN_SAMPLES, true);
    expired.forEach(this::close);
    expired.clear();
    long periodMillis = settings.period().toMillis();
    long waitedSamples = sample - agreedAt;
    if (state != FanState.STOPPED
        && waitedSamples > 0
        && waitedSamples * periodMillis >= settings.hold().toMillis()) {
      stop();
    } else if (state == FanState.RUNNING && waitedSamples >= SAMPLES_BEFORE_HOLDING) {
      enter(FanState.HOLDING);
    }
    services.motor().setThrottle(throttle);

    sample++;
    thrust = services.sensor().newtons();
    open.put(sample, new ArrayList<>());
    byte[] message = new Reading(sample, thrust).encode();
    senders.forEachCopy((tile, instance) -> services.gateway().send(tile, instance, message));
    if (sample % Math.max(1, THRUST_EVENT_MILLIS / periodMillis) == 0) {
      services.events().emit(new Event.Thrust(thrust, settings.target()));
    }
  }

  /** Gives up the last command. The fan stays stopped until controllers agree again. */
  void stop() {
    throttle = 0;
    enter(FanState.STOPPED);
  }

  /** Returns the state at the latest sample. */
  public FanStatus status() {
    List<FanStatus.Controller> controllers = new ArrayList<>();
    for (String instance : senders.running()) {
      String tile = senders.tileOf(instance);
      boolean recent = sample - answeredAt.getOrDefault(tile, 0L) <= OPEN_SAMPLES;
      double command = recent ? commands.getOrDefault(tile, Double.NaN) : Double.NaN;
      controllers.add(new FanStatus.Controller(instance, tile, command, windowOf(tile).count()));
    }
    return new FanStatus(state, thrust, settings.target(), throttle, controllers);
  }

  /** The motor keeps turning under new settings. */
  private void follow(Optional<FanSettings> changed) {
    removed = changed.isEmpty();
    FanSettings next = changed.orElse(settings);
    if (removed) {
      open.clear();
    }
    if (!next.controller().equals(settings.controller())) {
      senders = new ControllerSenders(next.controller());
    }
    if (next.window() != settings.window()) {
      outvoted.clear();
    }
    settings = next;
  }

  /** Votes on a sample for the last time, and counts who was outvoted. */
  private void close(long number, List<ControllerAnswer> answers) {
    Optional<Consensus> consensus = vote(number, answers);
    if (consensus.isEmpty()) {
      return;
    }
    for (String tile : counted(answers).keySet()) {
      windowOf(tile).add(consensus.get().outvoted().contains(tile));
      if (windowOf(tile).count() >= settings.strikes()) {
        services.gateway().report(tile);
      }
    }
  }

  /** Steers by a sample if its answers agree and no later one has done so. */
  private Optional<Consensus> vote(long number, List<ControllerAnswer> answers) {
    Optional<Consensus> consensus =
        services.voting().tolerant(counted(answers), settings.tolerance());
    if (consensus.isPresent() && number > steeredBy) {
      steeredBy = number;
      agreedAt = sample;
      throttle = Math.max(0, Math.min(1, consensus.get().value()));
      services.motor().setThrottle(throttle);
      enter(FanState.RUNNING);
    }
    return consensus;
  }

  private Map<String, Double> counted(List<ControllerAnswer> answers) {
    Map<String, Double> byTile = new LinkedHashMap<>();
    for (ControllerAnswer answer : answers) {
      if (senders.counts(answer.tile(), answer.instance())) {
        byTile.put(answer.tile(), answer.command());
      }
    }
    return byTile;
  }

  private OutvoteWindow windowOf(String tile) {
    return outvoted.computeIfAbsent(tile, unused -> new OutvoteWindow(settings.window()));
  }

  private void enter(FanState next) {
    if (next != state) {
      state = next;
      services.events().emit(new Event.FanChanged(next));
    }
  }
}
