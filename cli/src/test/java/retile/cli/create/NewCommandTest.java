package retile.cli.create;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import retile.cli.CommandResult;

@DisabledOnOs(OS.WINDOWS)
class NewCommandTest {
  @TempDir Path scratch;

  @Test
  void aProjectHasThreeMachinesAndAProgramThatInitTakesAlong() throws IOException {
    Path project = scratch.resolve("deep/./hello");
    assertTrue(
        CommandResult.of("new", project)
            .done()
            .contains("retile demo " + project.resolve("system.yaml")));
    CommandResult init =
        CommandResult.of(
            "init",
            project.resolve("system.yaml"),
            "--out",
            scratch.resolve("rig"),
            "--hosts",
            "a,b,c");
    init.done();
    assertEquals("", init.err());
    assertEquals(
        Files.readString(Path.of("../examples/python-counter/programs/counter.py")),
        Files.readString(scratch.resolve("rig/programs/counter.py")));
  }

  @Test
  void aJavaProjectNamesNothingOutsideItsFolder() throws IOException {
    new ProjectWriter(scratch).write(ProjectTemplates.java(new byte[] {7}));
    String pom = Files.readString(scratch.resolve("pom.xml"));
    assertTrue(
        pom.contains("${project.basedir}/lib/retile.platform.api.jar") && !pom.contains(".."), pom);
    assertEquals(1, Files.size(scratch.resolve("lib/retile.platform.api.jar")));
    CommandResult solved = CommandResult.of("solve", scratch.resolve("system.yaml"), "--json");
    assertTrue(solved.done().matches("(?s).*\"dropped\": ?\\[].*"), solved.out());
    assertEquals("", solved.err());
  }

  @Test
  void aFolderMayExistAndItsReadmeIsKept() throws IOException {
    Path readme = Files.writeString(scratch.resolve("README.md"), "mine");
    assertTrue(
        CommandResult.of("new", scratch).done().matches("(?s).*README.md +\\(yours is kept\\).*"));
    assertEquals("mine", Files.readString(readme));
    assertTrue(Files.exists(scratch.resolve("system.yaml")));
  }

  @Test
  void nothingIsWrittenOverAFileOrThroughALink() throws IOException {
    Path system = Files.writeString(scratch.resolve("system.yaml"), "mine");
    CommandResult.of("new", scratch).fails(2, "it already has system.yaml");
    CommandResult.of("new", system)
        .fails(2, system + ": cannot write the project: a file is in the way");
    assertEquals("mine", Files.readString(system));
    Files.delete(system);
    Files.createSymbolicLink(system, scratch.resolve("elsewhere"));
    CommandResult.of("new", scratch).fails(2, "it already has system.yaml");
    assertEquals(List.of(system), contents());
  }

  @Test
  void aFailureHalfWayLeavesNothing() throws IOException {
    Path programs = Files.createFile(scratch.resolve("programs"));
    CommandResult.of("new", scratch).fails(2, programs + ": cannot write the project");
    CommandResult.of("new", scratch.resolve("a/b/" + "c".repeat(300)))
        .fails(2, "cannot write the project");
    CommandResult.of("new", "").fails(2, "DIR is empty");
    assertEquals(List.of(programs), contents());
  }

  @Test
  void aFolderThatMayNotBeWrittenIsNamed() throws IOException {
    Files.setPosixFilePermissions(scratch, PosixFilePermissions.fromString("r-x------"));
    assumeFalse(Files.isWritable(scratch), "root may write anywhere");
    CommandResult.of("new", scratch.resolve("hello"))
        .fails(2, "hello: cannot write the project: permission denied");
  }

  @ParameterizedTest
  @ValueSource(strings = {"my robot", "it's", "$(a) *;\\", "two\nlines\u001b[2J"})
  void aShellReadsAnOddNameBackFromTheNextCommand(String name) throws Exception {
    String out = CommandResult.of("new", scratch.resolve(name)).done();
    assertFalse(out.contains("\u001b"), out);
    String word = out.substring(out.lastIndexOf(" demo ") + " demo ".length());
    Process shell = new ProcessBuilder("bash", "-c", "printf %s " + word).start();
    assertEquals(
        scratch.resolve(name + "/system.yaml").toString(),
        new String(shell.getInputStream().readAllBytes(), StandardCharsets.UTF_8));
  }

  private List<Path> contents() throws IOException {
    try (Stream<Path> files = Files.list(scratch)) {
      return files.toList();
    }
  }
}
