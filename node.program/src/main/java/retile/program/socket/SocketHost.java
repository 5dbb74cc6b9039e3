package retile.program.socket;

import java.util.Optional;
import java.util.function.Consumer;

/** What a socket needs beyond the node's context. Calls come on its thread, and must not block. */
public interface SocketHost {
  /** Looks for the node's newest snapshot. It is called at most once, and any thread may reply. */
  void fetch(Consumer<Optional<byte[]>> reply);

  /** Takes the program's word that it is ready, or no longer is. */
  void setReady(boolean ready);
}
