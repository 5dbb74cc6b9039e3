package retile.system.product;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** A page of the manual. */
record ManualPage(Path path, String text) {
  private static final Pattern BLOCK =
      Pattern.compile(
          "(?ms)^( *<!-- not run: [^\n]+ -->\n+)?( *)```(\\S*) ?([^\n]*)\n(.*?)^ *```$");
  private static final Pattern LINK =
      Pattern.compile("\\]\\(([^)\\s]+)[^)]*\\)|(?:src|href)=\"([^\"]+)\"");

  /**
   * A fenced block.
   *
   * @param language the fence's first word
   * @param file the fence's second word, or empty
   * @param text its lines
   * @param runs false after a line {@code <!-- not run: REASON -->}
   */
  record Block(String language, String file, String text, boolean runs) {
    private static final Pattern STEP = Pattern.compile("(?ms)^\\$ ([^\n]*)\n(.*?)(?=^\\$ |\\z)");

    /** Returns each command of a {@code console} block as group 1, with its output as group 2. */
    List<MatchResult> steps() {
      return STEP.matcher(text).results().toList();
    }
  }

  static ManualPage of(Path path) throws IOException {
    return new ManualPage(path, Files.readString(path));
  }

  static List<ManualPage> all() throws IOException {
    List<ManualPage> pages =
        new ArrayList<>(List.of(of(BuildOutput.CHECKOUT.resolve("README.md"))));
    for (Path path : BuildOutput.files(BuildOutput.CHECKOUT.resolve("docs"), ".md")) {
      pages.add(of(path));
    }
    return pages;
  }

  List<Block> blocks() {
    return BLOCK
        .matcher(text)
        .results()
        .map(
            block ->
                new Block(
                    block.group(3),
                    block.group(4),
                    block.group(5).indent(-block.group(2).length()),
                    block.group(1) == null))
        .toList();
  }

  /** Returns the targets of the links and pictures that stay within the project. */
  List<String> links() {
    return LINK.matcher(prose().replaceAll("`[^`\n]*`", ""))
        .results()
        .map(link -> Objects.requireNonNullElse(link.group(1), link.group(2)))
        .filter(target -> !target.matches("\\w+:.*"))
        .toList();
  }

  /** Returns the headings' anchors, as GitHub makes them. */
  List<String> anchors() {
    return prose()
        .lines()
        .filter(line -> line.matches("#+ .*"))
        .map(line -> line.replaceFirst("#+ ", "").toLowerCase(Locale.ROOT))
        .map(heading -> heading.replaceAll("[^\\p{L}\\p{N} _-]", "").replace(' ', '-'))
        .toList();
  }

  private String prose() {
    return BLOCK.matcher(text).replaceAll("");
  }

  @Override
  public String toString() {
    return path.getFileName().toString();
  }
}
