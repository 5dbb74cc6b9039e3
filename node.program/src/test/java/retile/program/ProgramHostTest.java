package retile.program;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import retile.api.model.Application;

class ProgramHostTest {
  @TempDir Path work;

  @ParameterizedTest
  @CsvSource({"1, 2, db/1", "2, 1, db-1/1"})
  void aWorkingFolderOutlastsARenameAndIsNotANamesakes(int before, int after, String path)
      throws IOException {
    Path made = Files.createDirectories(folder("db", before, 1));

    assertEquals(work.resolve(path), made);
    assertEquals(made, folder("db", after, 1));
    assertEquals(work.resolve("db-2/1"), folder("db", 2, 2));
    assertEquals(work.resolve("db-1-1/1"), folder("db-1", 1, 1));
    assertEquals(work.resolve("db-1-1/1"), folder("db-1", 2, 1));
  }

  private Path folder(String application, int replicas, int replica) {
    return ProgramHost.workingFolder(
        work,
        Application.named(application).replicas(replicas).build().instances().get(replica - 1),
        "1");
  }
}
