package retile.program;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import retile.api.model.Program;

class ProgramsLinkTest {
  @TempDir Path folder;

  @Test
  void anArgumentFindsAScriptAmongTheProgramsAlsoAfterTheFolderHasMoved() throws IOException {
    Path programs = Files.createDirectory(folder.resolve("programs"));
    Files.writeString(programs.resolve("job.sh"), "echo \"$0\"");
    try (TestTile tile = new TestTile(folder)) {
      Files.createSymbolicLink(
          Files.createDirectories(tile.work()).resolve("programs"), folder.resolve("old/programs"));
      TestTile.awaitFailure(tile.start(Program.of(List.of("sh", "./programs/job.sh"))));
      TestTile.until(() -> !tile.lines.isEmpty());
      assertEquals("./programs/job.sh", tile.lines.get(0));
    }
  }

  @Test
  void aProgramsOwnFileOfThatNameIsKept() throws IOException {
    Files.createDirectory(folder.resolve("programs"));
    Path work = Files.createDirectory(folder.resolve("work"));
    Path own = Files.writeString(work.resolve("programs"), "mine");
    ProgramsLink.provide(folder, work);
    assertEquals("mine", Files.readString(own));
  }
}
