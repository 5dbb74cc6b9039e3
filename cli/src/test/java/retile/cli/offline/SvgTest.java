package retile.cli.offline;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.StringReader;
import java.util.List;
import java.util.SplittableRandom;
import java.util.StringJoiner;
import java.util.function.IntUnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;
import org.xml.sax.InputSource;

/** {@code retile solve --svg}. */
class SvgTest {
  @Test
  void showsEachTilesStateAndEachDropsReason() throws Exception {
    Document picture =
        draw(
            """
            platform: {mesh: 2x3}
            applications: [{name: "a<&\\">", grid: 2x1, oriented: true}, {name: big, grid: 2x2}]
            faults: {tiles: [6], links: [[2, 3]]}
            cordoned: [5]
            """);

    assertEquals(
        List.of(
            "tile 1: a<&\">, node 1",
            "tile 2: free",
            "tile 3: isolated",
            "tile 4: a<&\">, node 2",
            "tile 5: cordoned",
            "tile 6: faulty"),
        groups(picture, "tile ").stream().map(SvgTest::title).toList());
    assertEquals(
        List.of("link 2-3: cut"),
        groups(picture, "link cut").stream().map(SvgTest::title).toList());
    assertEquals(
        List.of("link 1-4"), groups(picture, "link inner").stream().map(SvgTest::title).toList());
    String caption = groups(picture, "caption").get(0).getTextContent().replace('\n', ' ');
    assertTrue(
        caption.contains("Dropped big: it needs 4 tiles and the region has 3 usable"), caption);
  }

  static Stream<String> platforms() {
    SplittableRandom random = new SplittableRandom(6);
    return Stream.of(
        "{mesh: 1x2}",
        "{torus: 3x3}",
        "{torus: 16x16}",
        graph(2, tile -> -1),
        graph(40, tile -> -1),
        graph(12, tile -> tile - 1),
        graph(30, tile -> 0),
        graph(256, tile -> 0),
        graph(256, random::nextInt),
        graph(2_000, random::nextInt));
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("platforms")
  void tilesLieApartAndOnThePageTheSameEachTime(String platform) throws Exception {
    String system = "platform: " + platform + "\napplications: [{name: a}]";
    Document picture = draw(system);
    List<Element> tiles = groups(picture, "tile ");
    List<double[]> centres =
        tiles.stream().map(tile -> numbers(tile.getAttribute("transform"))).toList();
    double[] page = numbers(groups(picture, "platform").get(0).getAttribute("data-extent"));
    double[] corner =
        numbers(((Element) tiles.get(0).getElementsByTagName("path").item(0)).getAttribute("d"));
    double height = -2 * corner[1];
    double width = 2 * (corner[3] - corner[0]);

    for (int a = 0; a < centres.size(); a++) {
      double[] at = centres.get(a);
      assertTrue(at[0] > width / 2 && at[0] < page[0] - width / 2);
      assertTrue(at[1] > height / 2 && at[1] < page[1] - height / 2);
      for (double[] other : centres.subList(0, a)) {
        assertTrue(Math.abs(at[0] - other[0]) > width || Math.abs(at[1] - other[1]) > height);
      }
    }
    assertTrue(picture.isEqualNode(draw(system)));
  }

  @ParameterizedTest
  @ValueSource(strings = {"solve - --svg --json", "solve --batch --svg"})
  void goesWithNoOtherFormat(String command) {
    CommandRun run = CommandRun.of(command.split(" "));
    assertEquals(2, run.status());
    assertTrue(run.err().startsWith("retile solve: --svg cannot go with --"), run.err());
  }

  /** Links each tile but the first to an earlier one, or with -1, to none. */
  private static String graph(int size, IntUnaryOperator earlier) {
    StringJoiner links = new StringJoiner(", ", "[", "]");
    for (int tile = 1; tile < size; tile++) {
      int other = earlier.applyAsInt(tile);
      if (other >= 0) {
        links.add("[" + other + ", " + tile + "]");
      }
    }
    return "{tiles: " + IntStream.range(0, size).boxed().toList() + ", links: " + links + "}";
  }

  private static Document draw(String system) throws Exception {
    CommandRun run = CommandRun.withInput(system, "solve", "-", "--svg");
    assertEquals(0, run.status(), run.err());
    InputSource text = new InputSource(new StringReader(run.out()));
    return DocumentBuilderFactory.newInstance().newDocumentBuilder().parse(text);
  }

  private static List<Element> groups(Document picture, String classStart) {
    NodeList all = picture.getElementsByTagName("g");
    return IntStream.range(0, all.getLength())
        .mapToObj(at -> (Element) all.item(at))
        .filter(group -> group.getAttribute("class").startsWith(classStart))
        .toList();
  }

  private static String title(Element group) {
    return group.getElementsByTagName("title").item(0).getTextContent();
  }

  private static double[] numbers(String text) {
    return Pattern.compile("-?[\\d.]+")
        .matcher(text)
        .results()
        .mapToDouble(number -> Double.parseDouble(number.group()))
        .toArray();
  }
}
