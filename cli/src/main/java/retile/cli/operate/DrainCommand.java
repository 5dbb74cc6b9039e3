package retile.cli.operate;

import picocli.CommandLine.Command;
import retile.api.status.Order;

/** {@code retile drain}: frees tiles for maintenance. */
@Command(
    name = "drain",
    description = {
      "Move the work off tiles, and give them none until retile undrain.",
      "They still relay and vote. Returns once the work has left."
    },
    footerHeading = "%nExamples:%n",
    footer = "  retile drain rig 6 7")
public final class DrainCommand extends TilesCommand {

  @Override
  Order orderFor(String tile) {
    return new Order.Drain(tile);
  }

  @Override
  String outcome() {
    return "Drained";
  }
}
