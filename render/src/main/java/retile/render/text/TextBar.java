package retile.render.text;

import retile.render.tile.ResourceUse;

/** Draws how full a resource is, as in {@code [######....]}. */
final class TextBar {
  private TextBar() {}

  /** Returns a bar of a width, with its brackets. It is empty or full only if the resource is. */
  static String of(ResourceUse use, int width) {
    int cells = width - 2;
    int least = use.fraction() > 0 ? 1 : 0;
    int most = use.fraction() < 1 ? cells - 1 : cells;
    int filled = Math.max(least, Math.min(most, (int) Math.round(use.fraction() * cells)));
    return "[" + "#".repeat(filled) + ".".repeat(cells - filled) + "]";
  }
}
