package retile.cluster.shell;

import java.io.EOFException;
import java.io.IOException;
import java.io.PrintStream;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.SocketChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import retile.api.console.CommandException;
import retile.api.console.Shell;
import retile.cluster.folder.ClusterPaths;
import retile.cluster.request.RequestWriter;

/** The shell of a peer that runs on this machine. Each command is a connection of its own. */
public final class RemoteShell implements Shell {
  private final Path state;
  private final String node;

  /** Names the peer; it need not be running yet. */
  public RemoteShell(ClusterPaths paths, String node) {
    state = paths.state(node);
    this.node = node;
  }

  @Override
  public void execute(String line, PrintStream out) throws CommandException {
    Optional<String> failure;
    try (SocketChannel socket = connect()) {
      ShellFrame.write(socket, new RequestWriter().text(line));
      failure =
          ShellFrame.read(
              socket,
              in -> {
                out.print(in.text());
                return in.optional(in::text);
              });
    } catch (IOException e) {
      throw new CommandException(
          "node "
              + node
              + " gave no outcome: "
              + (e instanceof EOFException ? "it has stopped" : e.getMessage()));
    }
    if (failure.isPresent()) {
      throw new CommandException(failure.get());
    }
  }

  /** Returns none: only a prompt that completes words needs them. */
  @Override
  public List<String> commands() {
    return List.of();
  }

  private SocketChannel connect() throws CommandException {
    try {
      return SocketChannel.open(
          UnixDomainSocketAddress.of(Files.readString(ShellServer.pointerIn(state))));
    } catch (IOException | IllegalArgumentException e) {
      boolean denied =
          e instanceof AccessDeniedException
              || String.valueOf(e.getMessage()).contains("Permission denied");
      throw new CommandException(
          denied
              ? "permission denied: only the user who runs node " + node + " can use its shell"
              : "node " + node + " is not running from " + state + " on this machine");
    }
  }
}
