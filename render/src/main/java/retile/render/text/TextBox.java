package retile.render.text;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/**
 * A box in a terminal. All its text is printable.
 *
 * @param title what its top edge says; may be empty
 * @param top the lines from its top down
 * @param bottom the lines at its bottom, which stay level with those of the boxes beside it
 */
record TextBox(String title, List<String> top, List<String> bottom) {
  /** The columns that a box's sides add to its text. */
  static final int SIDES = 4;

  /**
   * Returns the lines of boxes that stand side by side. {@code joint} gives what follows each box
   * on its first line of text; the other lines have as many spaces.
   */
  static List<String> row(List<TextBox> boxes, int width, IntFunction<String> joint) {
    int height =
        boxes.stream().mapToInt(box -> box.top.size() + box.bottom.size()).reduce(1, Math::max);
    List<StringBuilder> lines = Stream.generate(StringBuilder::new).limit(height + 2L).toList();
    for (int at = 0; at < boxes.size(); at++) {
      List<String> own = boxes.get(at).lines(width, height);
      String after = joint.apply(at);
      for (int line = 0; line < own.size(); line++) {
        lines
            .get(line)
            .append(own.get(line))
            .append(line == 1 ? after : " ".repeat(after.length()));
      }
    }
    return lines.stream().map(StringBuilder::toString).toList();
  }

  private List<String> lines(int width, int height) {
    List<String> texts = new ArrayList<>(top);
    texts.addAll(Collections.nCopies(height - top.size() - bottom.size(), ""));
    texts.addAll(bottom);
    String name = title.isEmpty() ? "" : "- " + TerminalWidth.shorten(title, width - 2) + " ";
    List<String> lines = new ArrayList<>();
    lines.add("+" + name + "-".repeat(width + 2 - TerminalWidth.of(name)) + "+");
    texts.forEach(text -> lines.add("| " + TerminalWidth.fit(text, width) + " |"));
    lines.add("+" + "-".repeat(width + 2) + "+");
    return lines;
  }
}
