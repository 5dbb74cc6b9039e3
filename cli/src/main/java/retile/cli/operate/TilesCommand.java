package retile.cli.operate;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import picocli.CommandLine.Parameters;
import retile.api.status.Epoch;
import retile.api.status.Order;
import retile.cluster.client.ClusterClient;
import retile.cluster.folder.ClusterFolder;
import retile.file.InputException;
import retile.file.NameHints;
import retile.file.Text;

/** An order for each of some tiles. */
abstract class TilesCommand extends OrderCommand {
  @Parameters(index = "1..*", arity = "1..*", paramLabel = "TILE", description = "A tile's name.")
  private List<String> tiles = new ArrayList<>();

  abstract Order orderFor(String tile);

  /** Returns what the tiles then are, such as "Drained". */
  abstract String outcome();

  @Override
  final void run(ClusterFolder cluster, ClusterClient connection)
      throws CommandFailedException, InterruptedException {
    List<String> known = cluster.system().problem().platform().tiles();
    for (String tile : tiles) {
      if (!known.contains(tile)) {
        throw new InputException(
            cluster.paths().folder()
                + ": the platform has no tile "
                + NameHints.quote(tile)
                + NameHints.hint(tile, known));
      }
    }
    give(connection, this::idleFirst, before -> outcome() + ": " + Text.list(tiles));
  }

  /** Otherwise work could move to a tile that is drained next, and have to move again. */
  private List<Order> idleFirst(Epoch now) {
    return tiles.stream()
        .sorted(Comparator.comparing(now.nodes()::containsKey))
        .map(this::orderFor)
        .toList();
  }
}
