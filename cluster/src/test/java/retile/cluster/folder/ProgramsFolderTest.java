package retile.cluster.folder;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import retile.file.InputException;

final class ProgramsFolderTest {
  @TempDir private Path folder;

  @Test
  void copiesModesAndKeepsOnlyLinksThatStayInside() throws IOException {
    Path library = Files.createDirectories(folder.resolve("programs/lib"));
    Files.setPosixFilePermissions(
        Files.writeString(library.resolve("run"), "x"),
        PosixFilePermissions.fromString("rwxr-x--x"));
    Files.createSymbolicLink(folder.resolve("programs/inside"), Path.of("lib/run"));
    Files.createSymbolicLink(
        folder.resolve("programs/outside"), Files.writeString(folder.resolve("other"), "y"));
    ProgramsFolder.copy(folder, folder.resolve("rig"));
    Path copy = folder.resolve("rig/programs");
    assertEquals(
        "rwxr-x--x",
        PosixFilePermissions.toString(Files.getPosixFilePermissions(copy.resolve("lib/run"))));
    assertEquals(Path.of("lib/run"), Files.readSymbolicLink(copy.resolve("inside")));
    assertFalse(Files.isSymbolicLink(copy.resolve("outside")));
    assertEquals("y", Files.readString(copy.resolve("outside")));
  }

  @Test
  void leavesTheFolderAloneIfItIsTheClustersOwn() throws IOException {
    Path script =
        Files.writeString(Files.createDirectory(folder.resolve("programs")).resolve("run"), "x");
    ProgramsFolder.copy(folder, folder.resolve("."));
    assertEquals("x", Files.readString(script));
  }

  @Test
  void refusesACopyIntoItself() throws IOException {
    Path programs = Files.createDirectory(folder.resolve("programs"));
    InputException refusal =
        assertThrows(
            InputException.class, () -> ProgramsFolder.copy(folder, programs.resolve("rig")));
    assertTrue(refusal.getMessage().endsWith("the copy would contain itself"), refusal::getMessage);
  }

  @Test
  void anUpdateCopiesOnlyWhatDiffersAndADryRunNothing() throws IOException {
    Path programs = Files.createDirectory(folder.resolve("programs"));
    Path rig = folder.resolve("rig");
    Files.writeString(programs.resolve("same"), "x");
    Files.writeString(programs.resolve("run"), "x");
    ProgramsFolder.copy(folder, rig);
    Files.writeString(programs.resolve("run"), "y");
    Files.writeString(Files.createDirectory(programs.resolve("lib")).resolve("new"), "z");
    List<String> changed = List.of("programs/lib/new", "programs/run");
    assertEquals(changed, ProgramsFolder.update(folder, rig, true));
    assertFalse(Files.exists(rig.resolve("programs/lib")));
    assertEquals(changed, ProgramsFolder.update(folder, rig, false));
    assertEquals("y", Files.readString(rig.resolve("programs/run")));
    assertEquals(List.of(), ProgramsFolder.update(folder, rig, false));
  }
}
