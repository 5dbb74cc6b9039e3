package retile.launch;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;

/**
 * Runs {@code node.jar} or {@code demo.jar} in this JVM, with Bnd's own launcher.
 *
 * <p>The build unpacks each jar, and this starts the unpacked copy. Felix then uses the bundles
 * where they lie, whereas {@code java -jar} copies them at every start, which wears an SD card.
 */
public final class ExportedApplication {
  private static final String LAUNCHER = "aQute.launcher.pre.EmbeddedLauncher";
  private static final String CACHE_PREFIX = "retile-cache-";

  private ExportedApplication() {}

  /**
   * Runs an application to its end, and returns its exit status.
   *
   * @param name that of its bndrun file
   * @param cacheParent where the framework's cache goes, if it can; else it goes in the temporary
   *     folder
   */
  public static int run(String name, Path cacheParent) {
    Path unpacked =
        LaunchProperty.BUNDLES
            .text()
            .map(folder -> Path.of(folder, name))
            .filter(Files::isDirectory)
            .orElseThrow(
                () -> new LaunchException("the bundles of " + name + ".bndrun need `mvn package`"));
    AsciiDigits.use();
    ScratchFolder scratch = cacheIn(cacheParent);
    Runtime.getRuntime().addShutdownHook(new Thread(scratch::close, "retile-cache"));
    System.setProperty("launch.storage.dir", scratch.path().resolve("felix").toString());
    try {
      // The command's own classes stay out of the framework's sight.
      ClassLoader loader =
          new URLClassLoader(
              new URL[] {unpacked.toUri().toURL()}, ClassLoader.getPlatformClassLoader());
      Thread.currentThread().setContextClassLoader(loader);
      Class<?> launcher = loader.loadClass(LAUNCHER);
      return (Integer)
          launcher
              .getMethod("run", String[].class)
              .invoke(launcher.getConstructor().newInstance(), (Object) new String[0]);
    } catch (IOException | ReflectiveOperationException e) {
      throw new LaunchException(
          "cannot start " + unpacked + ": " + Objects.requireNonNullElse(e.getCause(), e));
    }
  }

  private static ScratchFolder cacheIn(Path parent) {
    try {
      return new ScratchFolder(parent, CACHE_PREFIX);
    } catch (LaunchException unusable) {
      // If that folder matters to the application, it says what is wrong with it.
      return new ScratchFolder(Path.of(System.getProperty("java.io.tmpdir")), CACHE_PREFIX);
    }
  }
}
