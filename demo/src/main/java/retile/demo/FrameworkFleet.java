package retile.demo;

import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import retile.api.model.FanSettings;
import retile.api.model.SystemSpec;
import retile.host.framework.HostedFramework;
import retile.host.framework.RunDescriptor;
import retile.scenario.Wiring;

/** A framework for each tile and the fan node, all in this JVM. */
final class FrameworkFleet implements Fleet {
  static final Duration STOP_LIMIT = Duration.ofSeconds(5);

  private final SystemSpec system;
  private final Journal journal;
  private final MemoryNetwork network;
  private final Map<String, Host> hosts = new LinkedHashMap<>();

  FrameworkFleet(SystemSpec system, Wiring wiring, Journal journal, Path folder) {
    this.system = system;
    this.journal = journal;
    this.network = new MemoryNetwork(wiring);
    RunDescriptor tile = RunDescriptor.named("tile");
    for (String name : system.problem().platform().tiles()) {
      // By position, because a name can be any text.
      Path own = folder.resolve("tile-" + (hosts.size() + 1));
      hosts.put(name, new Host(name, new HostedFramework(tile, own)));
    }
    if (system.fan().isPresent()) {
      HostedFramework fan = new HostedFramework(RunDescriptor.named("fan"), folder.resolve("fan"));
      hosts.put(FanSettings.NODE, new Host(FanSettings.NODE, fan));
    }
  }

  @Override
  public Map<String, Host> computers() {
    return hosts;
  }

  @Override
  public void boot() throws InterruptedException {
    Map<String, HostedFramework> frameworks = new LinkedHashMap<>();
    hosts.forEach((name, host) -> frameworks.put(name, host.framework()));
    frameworks.values().parallelStream().forEach(HostedFramework::start);
    Rehearsal.run(system, frameworks);
    hosts.forEach(
        (name, host) -> host.equip(network.transportOf(name), event -> journal.add(name, event)));
  }

  /** Activation takes longer than the first plan waits for a tile, so the clocks start after it. */
  @Override
  public void switchOn() {
    hosts.values().parallelStream().forEach(host -> host.identify(system));
    hosts.values().forEach(Host::release);
  }

  @Override
  public void rewire() {
    // The network reads the wiring for each message.
  }

  @Override
  public void close() {
    HostedFramework.stopAll(hosts.values().stream().map(Host::framework).toList(), STOP_LIMIT);
  }
}
