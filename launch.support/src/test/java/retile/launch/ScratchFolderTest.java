package retile.launch;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.io.File;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ScratchFolderTest {
  @Test
  void aRunLeavesTheFolderOfALiveRunAlone(@TempDir Path parent) {
    try (ScratchFolder first = new ScratchFolder(parent, "run-")) {
      new ScratchFolder(parent, "run-").close();
      assertArrayEquals(new File[] {first.path().toFile()}, parent.toFile().listFiles());
    }
  }
}
