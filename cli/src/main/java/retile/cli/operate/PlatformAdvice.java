package retile.cli.operate;

import java.util.Optional;
import retile.api.model.Platform;
import retile.file.Text;

/** What the owner of a new cluster should know about a platform that tolerates little. */
final class PlatformAdvice {
  private PlatformAdvice() {}

  /** Returns a warning if the platform can never have a plan. */
  static Optional<String> warning(Platform platform) {
    return platform.links().isEmpty()
        ? Optional.of(
            platform.isShared()
                ? "the platform has no link, so only one tile will be used; add links: all"
                : "the platform has no link, so it never gets a plan and nothing will run; add links between its tiles")
        : Optional.empty();
  }

  /** Returns whole lines on what two linked tiles survive, and nothing for other platforms. */
  static String onTwoTiles(Platform platform) {
    if (platform.tiles().size() != 2 || platform.links().isEmpty()) {
      return "";
    }
    String first = Text.printable(platform.tiles().get(0));
    String second = Text.printable(platform.tiles().get(1));
    String takeOver =
        platform.isShared()
            ? "Tile "
                + second
                + " cannot take over from tile "
                + first
                + ", only the other way round. That takes a third tile."
            : "Nothing moves while one is down, so its nodes stay down. That takes a third tile.";
    return """

        What two tiles survive:
          If either dies, or their link does, each tile that is up keeps running its own nodes.
          Everything resumes when the other is back. Tile %1$s can also restart alone.
          If tile %2$s loses its state, it is admitted again.
        What they do not:
          %3$s
          If tile %2$s restarts while tile %1$s is down, it runs nothing until tile %1$s is back.
          If tile %1$s loses its state, planning stops until you run retile restart-planning.
        """
        .formatted(first, second, takeOver);
  }
}
