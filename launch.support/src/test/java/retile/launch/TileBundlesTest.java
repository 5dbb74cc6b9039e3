package retile.launch;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import retile.api.deploy.Deployment;

class TileBundlesTest {
  @TempDir Path folder;
  private TileBundles bundles;

  @BeforeEach
  void export() throws IOException {
    Files.createDirectory(folder.resolve("tile"));
    jar("core", "");
    jar("gpio", "Retile-Shipped: pi\n");
    jar("sim", "Retile-Shipped: simulated\n");
    jar("solver", "Retile-Shipped: always\n");
    LaunchProperty.BUNDLES.set(folder);
    bundles = TileBundles.find(folder);
  }

  @AfterEach
  void forget() {
    System.clearProperty(LaunchProperty.BUNDLES.key());
  }

  @Test
  void onlyBundlesWithoutTheHeaderAreFixed() {
    assertEquals(List.of(path("core")), bundles.fixed());
  }

  @Test
  void aSimulatedMachineGetsTheSimulatedDriverAndMayGetAnyOther() {
    Deployment deployment = bundles.deployment(folder, folder, "simulated");
    assertEquals(List.of(path("sim"), path("solver")), deployment.shipped());
    assertEquals(Map.of(), deployment.barred());
  }

  @Test
  void aRealMachineMustNotGetTheSimulatedDriver() {
    Deployment deployment = bundles.deployment(folder, folder, "pi");
    assertEquals(List.of(path("gpio"), path("solver")), deployment.shipped());
    assertEquals(Set.of("sim"), deployment.barred().keySet());
  }

  private Path path(String name) {
    return folder.resolve("tile/" + name + ".jar");
  }

  private void jar(String name, String header) throws IOException {
    String manifest =
        "Manifest-Version: 1.0\nBundle-SymbolicName: " + name + ";singleton:=true\n" + header;
    new JarOutputStream(
            Files.newOutputStream(path(name)),
            new Manifest(new ByteArrayInputStream(manifest.getBytes(StandardCharsets.UTF_8))))
        .close();
  }
}
