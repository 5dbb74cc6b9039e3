package retile.render.svg;

import java.util.List;
import retile.api.model.Application;
import retile.file.Text;

/** The key and the notes under a picture. */
final class Caption {
  private static final double SIZE = 13;
  private static final double LINE = 19;
  private static final double ROW = 26;
  private static final double MARGIN = 14;
  private static final double SAMPLE_WIDTH = 26;
  private static final double SAMPLE_HEIGHT = 18;
  private static final double LONGEST_NAME = 220;
  private static final String TEXT_COLOUR = "#1d2633";

  private final XmlWriter svg;
  private final double width;
  private Point next;

  /** Writes from {@code top} down, within a width. */
  Caption(XmlWriter svg, double top, double width) {
    this.svg = svg;
    this.width = width;
    next = new Point(MARGIN, top + ROW / 2);
  }

  /** Draws the caption, and returns where the page ends. */
  double draw(PlanPicture picture, boolean withCodes) {
    svg.element("g")
        .with("class", "caption")
        .with("font-size", SIZE)
        .with("fill", TEXT_COLOUR)
        .open();
    List<Application> applications = picture.problem().applications();
    for (int rank = 0; rank < applications.size(); rank++) {
      String colour = TileStyle.colourOf(rank);
      String code = withCodes ? Text.letters(rank) : "";
      key("application", applications.get(rank).name(), () -> swatch(colour, code));
    }
    for (TileStyle style :
        List.of(TileStyle.FAULTY, TileStyle.BLAMED, TileStyle.ISOLATED, TileStyle.CORDONED)) {
      key(
          style.word(),
          style.word(),
          () -> {
            style.box(svg, SAMPLE_WIDTH, SAMPLE_HEIGHT);
            style.sign(svg, new Point(0, 0), 0.8);
          });
    }
    key("cut", "cut link", () -> LinkLines.sampleOfCut(svg, SAMPLE_WIDTH));
    double y = next.y() + ROW / 2;
    for (String note : picture.notes()) {
      y += 4;
      for (String line : Labels.wrap(note, SIZE, width - 2 * MARGIN)) {
        y += LINE;
        svg.element("text").with("x", MARGIN).with("y", y).text(line);
      }
    }
    svg.close();
    return y + MARGIN;
  }

  private void swatch(String colour, String code) {
    svg.element("path")
        .with("d", TileStyle.outline(SAMPLE_WIDTH, SAMPLE_HEIGHT))
        .with("fill", colour)
        .empty();
    if (!code.isEmpty()) {
      svg.element("text")
          .with("y", 4)
          .with("font-size", 11)
          .with("font-weight", "bold")
          .with("fill", "#fff")
          .with("text-anchor", "middle")
          .text(code);
    }
  }

  private void key(String kind, String name, Runnable sample) {
    String label = Labels.shorten(name, SIZE, LONGEST_NAME);
    double length = SAMPLE_WIDTH + 6 + Labels.width(label, SIZE);
    if (next.x() + length > width - MARGIN) {
      next = new Point(MARGIN, next.y() + ROW);
    }
    Point centre = next.plus(SAMPLE_WIDTH / 2, 0);
    svg.element("g").with("class", "key").with("transform", "translate(" + centre + ")").open();
    svg.element("g").with("class", kind).open();
    sample.run();
    svg.close();
    svg.element("text").with("x", SAMPLE_WIDTH / 2 + 6).with("y", 4.5).text(label);
    svg.close();
    next = next.plus(length + 14, 0);
  }
}
