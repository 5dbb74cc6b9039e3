package retile.simulator.virtual;

import java.util.Collection;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import retile.api.hardware.Motor;
import retile.api.hardware.ThrustSensor;
import retile.api.host.EventSink;
import retile.api.host.Transport;
import retile.api.model.FanSettings;
import retile.api.node.Gateway;
import retile.api.status.Epoch;
import retile.api.status.FanStatus;
import retile.api.voting.Consensus;
import retile.api.voting.Voting;
import retile.fan.device.FanLoop;
import retile.hw.sim.SimulatedFan;
import retile.tile.DeviceGateway;
import retile.voting.Voters;

/** The fan node's production code on a simulated fan, with a probe on each connection. */
final class VirtualFan implements Gateway.Listener, Voting, Motor, ThrustSensor {
  private final Voting voting = new Voters();
  private final FanProbe probe;
  private final SimulatedFan fan;
  private final FanLoop loop;

  VirtualFan(
      VirtualCluster world,
      FanSettings settings,
      EventSink events,
      FanProbe probe,
      SplittableRandom random) {
    this.probe = probe;
    EventQueue agenda = world.agenda();
    Transport transport = world.network().transport(FanSettings.NODE);
    DeviceGateway outpost =
        new DeviceGateway(world.roster(), world.allocation(), transport, random, 0);
    fan = new SimulatedFan(agenda::now, random);
    loop =
        new FanLoop(
            world.roster().system(),
            new FanLoop.Rig(outpost, this, this, this, events),
            random.nextInt());
    outpost.listen(this);
    transport.listen(bytes -> outpost.receive(agenda.now(), bytes));
    agenda.every(0, world.roster().pace().tick(), () -> outpost.step(agenda.now()));
    agenda.every(0, settings.period().toMillis(), loop::sample);
  }

  FanStatus status() {
    return loop.status();
  }

  @Override
  public void adopt(Epoch epoch) {
    probe.onPlan(epoch);
    loop.adopt(epoch);
  }

  @Override
  public void receive(String tile, String instance, byte[] message) {
    loop.receive(tile, instance, message);
  }

  @Override
  public <T> Optional<T> exact(Collection<T> answers, int replicas) {
    return voting.exact(answers, replicas);
  }

  @Override
  public Optional<Consensus> tolerant(Map<String, Double> answers, double tolerance) {
    probe.onVote(answers.keySet());
    return voting.tolerant(answers, tolerance);
  }

  @Override
  public void setThrottle(double fraction) {
    probe.onThrottle(fraction);
    fan.setThrottle(fraction);
  }

  @Override
  public double newtons() {
    double newtons = fan.newtons();
    probe.onSample(newtons);
    return newtons;
  }
}
