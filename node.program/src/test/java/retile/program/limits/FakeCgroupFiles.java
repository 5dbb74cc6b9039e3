package retile.program.limits;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** The rules of the kernel's cgroup v2 that matter here, on a tree in memory. */
final class FakeCgroupFiles implements CgroupFiles {
  static final Path ROOT = Path.of("/sys/fs/cgroup");
  static final Path UNIT = ROOT.resolve("retile@1.service");
  static final String SELF = Long.toString(ProcessHandle.current().pid());

  /** Each process's cgroup. */
  final Map<String, Path> processes = new HashMap<>(Map.of(SELF, UNIT));

  final Set<Path> delegated = new HashSet<>(Set.of(UNIT));
  final Set<Path> cgroups = new HashSet<>(Set.of(ROOT, UNIT));
  final Map<Path, String> written = new HashMap<>();
  final Set<String> absentFiles = new HashSet<>();
  final Set<String> refusedFiles = new HashSet<>();
  String kernelControllers = "cpu memory pids";
  private final Map<Path, String> passedOn = new HashMap<>(Map.of(ROOT, "cpu memory pids"));

  void delegateOnly(String controllers) {
    passedOn.put(ROOT, controllers);
  }

  @Override
  public String read(Path file) throws IOException {
    if (file.startsWith("/proc")) {
      return "0::/" + ROOT.relativize(processes.get(SELF));
    }
    require(file);
    Path cgroup = file.getParent();
    return switch (file.getFileName().toString()) {
      case "cgroup.controllers" -> controllers(cgroup);
      case "cgroup.events" -> "populated " + (isPopulated(cgroup) ? 1 : 0) + "\nfrozen 0";
      case "cgroup.procs" ->
          processes.keySet().stream()
              .filter(pid -> processes.get(pid).equals(cgroup))
              .collect(Collectors.joining("\n"));
      default -> written.getOrDefault(file, "max");
    };
  }

  @Override
  public void write(Path file, String text) throws IOException {
    require(file);
    Path cgroup = file.getParent();
    String name = file.getFileName().toString();
    if (refusedFiles.contains(name)) {
      throw new AccessDeniedException(file.toString());
    }
    switch (name) {
      case "cgroup.kill" -> processes.values().removeIf(each -> each.startsWith(cgroup));
      case "cgroup.procs" -> {
        refuseIf(passedOn.containsKey(cgroup));
        processes.put(text, cgroup);
      }
      case "cgroup.subtree_control" -> {
        refuseIf(
            processes.containsValue(cgroup) || !controllers(cgroup).contains(text.substring(1)));
        passedOn.merge(cgroup, text.substring(1), (old, added) -> old + " " + added);
      }
      default -> written.put(file, text);
    }
  }

  @Override
  public boolean exists(Path file) {
    String name = file.getFileName().toString();
    if (cgroups.contains(file)) {
      return true;
    }
    if (!cgroups.contains(file.getParent()) || !name.contains(".") || absentFiles.contains(name)) {
      return false;
    }
    String controller = name.substring(0, name.indexOf('.'));
    return file.getParent().equals(ROOT)
        ? name.equals("cgroup.controllers")
        : controller.equals("cgroup") || controllers(file.getParent()).contains(controller);
  }

  @Override
  public void create(Path cgroup) throws IOException {
    require(cgroup.getParent());
    refuseIf(!cgroups.add(cgroup));
  }

  @Override
  public void remove(Path cgroup) throws IOException {
    refuseIf(isPopulated(cgroup) || !children(cgroup).isEmpty() || !cgroups.remove(cgroup));
  }

  @Override
  public List<Path> children(Path cgroup) {
    return cgroups.stream().filter(each -> cgroup.equals(each.getParent())).toList();
  }

  @Override
  public boolean isDelegated(Path cgroup) {
    return delegated.contains(cgroup);
  }

  private String controllers(Path cgroup) {
    return cgroup.equals(ROOT) ? kernelControllers : passedOn.getOrDefault(cgroup.getParent(), "");
  }

  private boolean isPopulated(Path cgroup) {
    return processes.values().stream().anyMatch(each -> each.startsWith(cgroup));
  }

  private void require(Path file) throws IOException {
    if (!exists(file)) {
      throw new NoSuchFileException(file.toString());
    }
  }

  private static void refuseIf(boolean busy) throws IOException {
    if (busy) {
      throw new IOException("Device or resource busy");
    }
  }
}
