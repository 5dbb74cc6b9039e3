package retile.demo;

import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import retile.api.model.FanSettings;
import retile.api.model.SystemSpec;
import retile.launch.HostedFramework;
import retile.launch.RunDescriptor;
import retile.scenario.Connectivity;

/** A framework for each tile and the fan node, all in this JVM. */
final class FrameworkMachines implements Machines {
  static final Duration STOP_LIMIT = Duration.ofSeconds(5);

  private final SystemSpec system;
  private final DemoEventLog journal;
  private final MemoryNetwork network;
  private final Map<String, FrameworkMachine> hosts = new LinkedHashMap<>();

  FrameworkMachines(SystemSpec system, Connectivity wiring, DemoEventLog journal, Path folder) {
    this.system = system;
    this.journal = journal;
    this.network = new MemoryNetwork(wiring);
    RunDescriptor tile = RunDescriptor.named("tile");
    for (String name : system.problem().platform().tiles()) {
      // By position, because a name can be any text.
      Path own = folder.resolve("tile-" + (hosts.size() + 1));
      hosts.put(name, new FrameworkMachine(name, new HostedFramework(tile, own)));
    }
    if (system.fan().isPresent()) {
      HostedFramework fan = new HostedFramework(RunDescriptor.named("fan"), folder.resolve("fan"));
      hosts.put(FanSettings.NODE, new FrameworkMachine(FanSettings.NODE, fan));
    }
  }

  @Override
  public Map<String, FrameworkMachine> computers() {
    return hosts;
  }

  @Override
  public void boot() throws InterruptedException {
    Map<String, HostedFramework> frameworks = new LinkedHashMap<>();
    hosts.forEach((name, host) -> frameworks.put(name, host.framework()));
    frameworks.values().parallelStream().forEach(HostedFramework::start);
    DemoWarmUp.run(system, frameworks);
    hosts.forEach(
        (name, host) -> host.equip(network.transportOf(name), event -> journal.add(name, event)));
  }

  /** Activation takes longer than the first plan waits for a tile, so the clocks start after it. */
  @Override
  public void switchOn() {
    hosts.values().parallelStream().forEach(host -> host.identify(system));
    hosts.values().forEach(FrameworkMachine::release);
  }

  @Override
  public void rewire() {
    // The network reads the wiring for each message.
  }

  @Override
  public void close() {
    HostedFramework.stopAll(hosts.values().stream().map(FrameworkMachine::framework).toList(), STOP_LIMIT);
  }
}
