package retile.program.limits;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static retile.program.limits.FakeCgroupFiles.SELF;
import static retile.program.limits.FakeCgroupFiles.UNIT;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import retile.api.model.Resources;

class CgroupTreeTest {
  private final FakeCgroupFiles files = new FakeCgroupFiles();

  @ParameterizedTest
  @CsvSource({
    "0.5, 200, 50000 100000, 209715200",
    "3, 0.5, 300000 100000, 524288",
    "0.001, 0, 1000 1000000, max",
    "0, 1, max, 1048576",
    "1e12, 1e12, 100000000000 100000, 1048576000000000000"
  })
  void needsBecomeLimits(String cpu, String memory, String cpuMax, String memoryMax)
      throws IOException {
    CgroupTree tree = open();
    Path folder = tree.create("web", needs(cpu, memory)).orElseThrow().folder();
    assertEquals(Map.of(), tree.unenforced());
    assertEquals(cpuMax, files.read(folder.resolve("cpu.max")));
    assertEquals(memoryMax, files.read(folder.resolve("memory.max")));
    assertEquals(UNIT.resolve("tile"), files.processes.get(SELF));
  }

  @Test
  void closingEndsDaemonsAndRemovesWhatAContainerMade() throws IOException {
    CgroupTree tree = open();
    ProgramCgroup first = tree.create("../a b", Resources.NONE).orElseThrow();
    ProgramCgroup second = tree.create("../a b", Resources.NONE).orElseThrow();
    files.create(first.folder().resolve("runtime"));
    files.processes.put("daemon", first.folder().resolve("runtime"));
    files.processes.put("other", second.folder());
    first.close();
    assertFalse(files.processes.containsKey("daemon"));
    assertEquals(second.folder(), files.processes.get("other"));
    assertEquals(Set.of(UNIT.resolve("tile"), second.folder()), Set.copyOf(files.children(UNIT)));
  }

  @Test
  void aLaterStartEndsWhatWasLeftAndNothingElse() throws IOException {
    files.processes.put("left", open().create("web", Resources.NONE).orElseThrow().folder());
    files.create(UNIT.resolve(".control"));
    assertEquals(Map.of(), open().unenforced());
    assertFalse(files.processes.containsKey("left"));
    assertEquals(
        Set.of(UNIT.resolve("tile"), UNIT.resolve(".control")), Set.copyOf(files.children(UNIT)));
  }

  @Test
  void namesWhoRanOutOfMemory() throws IOException {
    ProgramCgroup cgroup = open().create("web", needs("0", "64")).orElseThrow();
    Path events = cgroup.folder().resolve("memory.events");
    files.write(events, "max 3\noom 1\noom_kill 0");
    assertEquals(Optional.empty(), cgroup.outOfMemory());
    files.write(events, "oom 1\noom_kill 2\noom_group_kill 1");
    assertEquals(Optional.of("for using more than its 64 MB of memory"), cgroup.outOfMemory());
    files.write(events, "oom 0\noom_kill 1");
    assertEquals(Optional.of("because the machine ran out of memory"), cgroup.outOfMemory());
  }

  @ParameterizedTest
  @CsvSource({"cpu pids, boot with cgroup_enable=memory", "cpu memory pids, is not delegated"})
  void aMissingControllerLeavesTheOtherLimit(String kernel, String reason) throws IOException {
    files.kernelControllers = kernel;
    files.delegateOnly("cpu pids");
    CgroupTree tree = open();
    assertEquals(Set.of("memory"), tree.unenforced().keySet());
    assertTrue(tree.unenforced().get("memory").contains(reason));
    assertEquals(
        "100000 100000",
        files.read(tree.create("web", needs("1", "64")).orElseThrow().folder().resolve("cpu.max")));
  }

  @Test
  void aLimitThatIsRefusedFailsTheStart() {
    CgroupTree tree = open();
    files.refusedFiles.add("memory.max");
    String message =
        assertThrows(IOException.class, () -> tree.create("web", needs("1", "64"))).getMessage();
    assertTrue(message.endsWith("memory.max: permission denied"), message);
    assertEquals(List.of(UNIT.resolve("tile")), files.children(UNIT));
  }

  @Test
  void aWritableCgroupIsNotTakenUnlessItIsMarkedOrNamed() throws IOException {
    files.delegated.clear();
    assertUntouched(open(), "no delegated cgroup");
    assertEquals(Map.of(), CgroupTree.open(files, Optional.of(UNIT.toString())).unenforced());
  }

  @Test
  void aCgroupWithStrangersIsTheirs() throws IOException {
    files.processes.put("runner", UNIT);
    assertUntouched(open(), "with others");
  }

  @ParameterizedTest
  @CsvSource({"cgroup.controllers, cgroup v2", "cgroup.kill, Linux 5.14"})
  void anOldMachineIsLeftAlone(String absent, String reason) throws IOException {
    files.absentFiles.add(absent);
    assertUntouched(open(), reason);
  }

  @ParameterizedTest
  @CsvSource({"off, is off", "/sys/fs/cgroup, must be", "/home, must be", "true, must be"})
  void aSettingThatNamesNoCgroupLimitsNothing(String setting, String reason) throws IOException {
    assertUntouched(CgroupTree.open(files, Optional.of(setting)), reason);
  }

  private void assertUntouched(CgroupTree tree, String reason) throws IOException {
    assertEquals(List.of("cpu", "memory"), List.copyOf(tree.unenforced().keySet()));
    assertTrue(tree.unenforced().get("cpu").contains(reason), tree.unenforced().toString());
    assertEquals(Optional.empty(), tree.create("web", needs("1", "64")));
    assertEquals(Set.of(FakeCgroupFiles.ROOT, UNIT), files.cgroups);
    assertEquals(Map.of(), files.written);
  }

  private CgroupTree open() {
    return CgroupTree.open(files, Optional.empty());
  }

  private static Resources needs(String cpu, String memory) {
    return Resources.of(Map.of("cpu", new BigDecimal(cpu), "memory", new BigDecimal(memory)));
  }
}
