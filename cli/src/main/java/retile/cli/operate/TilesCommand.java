package retile.cli.operate;

import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Parameters;
import retile.cluster.client.ClusterClient;
import retile.cluster.client.ClusterStatus;
import retile.cluster.folder.ClusterFolder;
import retile.file.InputException;
import retile.file.NameHints;

/** An order for each of some tiles. */
abstract class TilesCommand extends OrderCommand {
  @Parameters(index = "1..*", arity = "1..*", paramLabel = "TILE", description = "A tile's name.")
  private List<String> tiles = new ArrayList<>();

  /** Gives the orders for tiles that the platform has. */
  abstract void change(ClusterStatus survey, ClusterClient connection, List<String> named)
      throws CommandFailedException, InterruptedException;

  @Override
  final void run(ClusterFolder cluster, ClusterClient connection)
      throws CommandFailedException, InterruptedException {
    ClusterStatus survey = connection.survey(ClusterClient.ANSWER_LIMIT);
    List<String> known = connection.folder().configuration().platform().tiles();
    for (String tile : tiles) {
      if (!known.contains(tile)) {
        throw new InputException(
            cluster.paths().folder()
                + ": the platform has no tile "
                + NameHints.quote(tile)
                + NameHints.hint(tile, known));
      }
    }
    change(requireAnswer(connection, survey), connection, tiles);
  }
}
