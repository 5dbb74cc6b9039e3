package retile.program.socket;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.nio.file.attribute.UserPrincipal;
import java.security.SecureRandom;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.Set;
import java.util.stream.Stream;
import jdk.net.ExtendedSocketOptions;

/** A listening socket with a secret name, in a folder that its owner can enter but not list. */
final class PrivateListener implements Closeable {
  static final int BACKLOG = 128;

  /** What fits in {@code sun_path} on Linux and on macOS. */
  private static final int LONGEST_PATH_BYTES = 102;

  private static final int SECRET_BYTES = 12;
  private static final int STICKY_AND_PRIVATE = 01600;
  private static final Set<PosixFilePermission> PRIVATE =
      PosixFilePermissions.fromString("rwx------");

  private final Path folder;
  private final Path path;
  private final ServerSocketChannel channel;
  private final UserPrincipal owner;

  /** Replaces the folder. If its path is too long for a socket, a temporary one is used. */
  PrivateListener(Path wanted) throws IOException {
    byte[] random = new byte[SECRET_BYTES];
    new SecureRandom().nextBytes(random);
    String secret = HexFormat.of().formatHex(random);
    folder = makeFolder(wanted.toAbsolutePath(), secret);
    path = folder.resolve(secret);
    owner = Files.getOwner(folder);
    channel = ServerSocketChannel.open(StandardProtocolFamily.UNIX);
    try {
      // Anyone can read in /proc/net/unix the name that a socket was bound to.
      Path bound = folder.resolve("new");
      channel.bind(UnixDomainSocketAddress.of(bound), BACKLOG).configureBlocking(false);
      Files.setPosixFilePermissions(bound, PosixFilePermissions.fromString("rw-------"));
      keepFromCleaners(bound);
      Files.move(bound, path);
      Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("-wx------"));
    } catch (IOException e) {
      close();
      throw e;
    }
  }

  Path path() {
    return path;
  }

  ServerSocketChannel channel() {
    return channel;
  }

  /** Returns whether the peer is this process's user, or root, which no check could keep out. */
  boolean admits(SocketChannel peer) throws IOException {
    UserPrincipal user = peer.getOption(ExtendedSocketOptions.SO_PEERCRED).user();
    return user.equals(owner) || user.getName().equals("root");
  }

  @Override
  public void close() throws IOException {
    channel.close();
    delete(folder);
  }

  /** Deletes a socket's folder, if it is there. */
  static void delete(Path folder) throws IOException {
    if (Files.isDirectory(folder, LinkOption.NOFOLLOW_LINKS)) {
      Files.setPosixFilePermissions(folder, PRIVATE);
      try (Stream<Path> entries = Files.walk(folder)) {
        for (Path entry : entries.sorted(Comparator.reverseOrder()).toList()) {
          Files.delete(entry);
        }
      } catch (UncheckedIOException e) {
        throw e.getCause();
      }
    }
    Files.deleteIfExists(folder);
  }

  private static Path makeFolder(Path wanted, String secret) throws IOException {
    delete(wanted);
    if (fits(wanted.resolve(secret))) {
      Files.createDirectories(wanted.resolve("..").normalize());
      return Files.createDirectory(wanted, PosixFilePermissions.asFileAttribute(PRIVATE));
    }
    Path temporary = Path.of(System.getProperty("java.io.tmpdir"));
    boolean isShort =
        fits(temporary.resolve("retile-" + Long.toUnsignedString(-1)).resolve(secret));
    return Files.createTempDirectory(isShort ? temporary : Path.of("/tmp"), "retile-");
  }

  private static boolean fits(Path path) {
    return path.toString().getBytes(UTF_8).length <= LONGEST_PATH_BYTES;
  }

  /**
   * systemd-tmpfiles deletes an old socket whose name is not in /proc/net/unix, unless it is
   * sticky.
   */
  private static void keepFromCleaners(Path socket) {
    try {
      Files.setAttribute(socket, "unix:mode", STICKY_AND_PRIVATE);
    } catch (IOException ignored) {
      // The BSDs refuse the bit on anything but a folder, and have no such cleaner.
    }
  }
}
