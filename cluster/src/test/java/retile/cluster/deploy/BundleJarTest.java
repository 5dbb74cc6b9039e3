package retile.cluster.deploy;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.NullSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.osgi.framework.Version;

class BundleJarTest {
  @ParameterizedTest
  @NullSource
  @ValueSource(strings = {"", " ", "1", " 1.2 ", "01.2.3", "1.2.3.SNAP_shot-4"})
  void aVersionReadsAsInAFramework(String header) {
    assertEquals(Version.parseVersion(header).toString(), BundleJar.fullVersion(header));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"one", "1.", "1.2.x", "-1", "1.2.3.", "1.2.3.a.b", "1.2.3-a", "99999999999"})
  void aVersionThatAFrameworkRefusesIsRefused(String header) {
    assertThrows(IllegalArgumentException.class, () -> Version.parseVersion(header));
    assertThrows(IllegalArgumentException.class, () -> BundleJar.fullVersion(header));
  }
}
