package retile.deploy.folder;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ShippedJarsTest {
  @TempDir Path folder;

  @Test
  void aNewReleaseTouchesOnlyWhatTheUserLeftAlone() throws IOException {
    Path deploy = folder.resolve("deploy");
    deliver("old", "kept", "changed", "deleted", "withdrawn");
    Files.writeString(deploy.resolve("changed"), "mine");
    Files.delete(deploy.resolve("deleted"));
    deliver("new", "kept", "changed", "deleted", "added");

    Map<String, String> found = new HashMap<>();
    for (String name : deploy.toFile().list()) {
      found.put(name, Files.readString(deploy.resolve(name)));
    }
    assertEquals(Map.of("kept", "new", "changed", "mine", "added", "new"), found);
  }

  private void deliver(String content, String... names) throws IOException {
    List<Path> jars = new ArrayList<>();
    for (String name : names) {
      jars.add(Files.writeString(folder.resolve(name), content));
    }
    ShippedJars.deliver(jars, folder.resolve("deploy"), folder.resolve("receipts"));
  }
}
