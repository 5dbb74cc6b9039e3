package retile.cluster.shell;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import retile.api.console.CommandException;
import retile.api.console.Shell;
import retile.cluster.disk.DurableFiles;
import retile.cluster.request.RequestReader;
import retile.cluster.request.RequestWriter;

/**
 * Serves a framework's shell on a socket in a folder that only the node's user can enter.
 *
 * <p>The socket is not in the cluster folder: its path could be too long there, and tools that copy
 * the folder stumble over sockets. A file in the node's state says where it is.
 */
public final class ShellServer implements AutoCloseable {
  private static final String PREFIX = "retile-shell-";
  private static final String SOCKET = "socket";
  private static final long BUSY_SECONDS = 10;

  /** Gives the shell, which need not start before it is first used. */
  public interface Source {
    /** Returns the shell. */
    Shell shell() throws CommandException;
  }

  private final Source source;
  private final Path pointer;
  private final Path socket;
  private final ServerSocketChannel server = ServerSocketChannel.open(StandardProtocolFamily.UNIX);
  private final Set<SocketChannel> clients = ConcurrentHashMap.newKeySet();
  private final ReentrantLock turn = new ReentrantLock();

  /** Starts to serve, for the peer whose state is in a folder. */
  public ShellServer(Path state, Source source) throws IOException {
    this.source = source;
    pointer = pointerIn(state);
    deleteAbandoned(state);
    // A service's /tmp is its own, so systemd names a folder that the owner can reach.
    String parent =
        Objects.requireNonNullElse(
            System.getenv("RUNTIME_DIRECTORY"), System.getProperty("java.io.tmpdir"));
    Path folder = Files.createTempDirectory(Path.of(parent), PREFIX).toAbsolutePath();
    socket = folder.resolve(SOCKET);
    try {
      DurableFiles.makePrivate(folder);
      server.bind(UnixDomainSocketAddress.of(socket));
      Files.setPosixFilePermissions(socket, PosixFilePermissions.fromString("rw-------"));
      DurableFiles.replace(pointer, socket.toString());
    } catch (IOException e) {
      close();
      throw e;
    }
    spawn(this::accept);
  }

  static Path pointerIn(Path state) {
    return state.resolve("shell-socket");
  }

  /**
   * Deletes the socket that a killed peer left. One that answers is of a folder that was copied.
   */
  public static void deleteAbandoned(Path state) {
    try {
      Path old = Path.of(Files.readString(pointerIn(state)));
      if (old.toString().matches(".*/" + PREFIX + "\\d+/" + SOCKET) && !answers(old)) {
        delete(old);
      }
    } catch (IOException | IllegalArgumentException e) {
      // There is none, or it is not ours to delete.
    }
  }

  private static boolean answers(Path socket) {
    try (SocketChannel probe = SocketChannel.open(UnixDomainSocketAddress.of(socket))) {
      return probe.isConnected();
    } catch (IOException e) {
      return false;
    }
  }

  private void accept() {
    try {
      while (true) {
        SocketChannel client = server.accept();
        clients.add(client);
        spawn(() -> serveClient(client));
      }
    } catch (IOException closed) {
      // The peer is stopping.
    }
  }

  private void serveClient(SocketChannel client) {
    try (client) {
      while (true) {
        ShellFrame.write(client, execute(ShellFrame.read(client, RequestReader::text)));
      }
    } catch (IOException | InterruptedException ended) {
      clients.remove(client);
    }
  }

  private RequestWriter execute(String line) throws InterruptedException {
    ByteArrayOutputStream printed = new ByteArrayOutputStream();
    Optional<String> failure = Optional.empty();
    if (turn.tryLock(BUSY_SECONDS, TimeUnit.SECONDS)) {
      try {
        source.shell().execute(line, new PrintStream(printed, true, StandardCharsets.UTF_8));
      } catch (CommandException e) {
        failure = Optional.of(String.valueOf(e.getMessage()));
      } finally {
        turn.unlock();
      }
    } else {
      failure = Optional.of("the shell is still busy with another command");
    }
    RequestWriter outcome = new RequestWriter().text(printed.toString(StandardCharsets.UTF_8));
    return outcome.optional(failure, outcome::text);
  }

  private static void spawn(Runnable task) {
    Thread thread = new Thread(task, "retile-shell");
    thread.setDaemon(true);
    thread.start();
  }

  private static void delete(Path socket) throws IOException {
    Files.deleteIfExists(socket);
    Files.deleteIfExists(Objects.requireNonNull(socket.getParent()));
  }

  @Override
  public void close() {
    try {
      server.close();
      for (SocketChannel client : clients) {
        client.close();
      }
      delete(socket);
      Files.deleteIfExists(pointer);
    } catch (IOException e) {
      // The next start deletes what is left.
    }
  }
}
