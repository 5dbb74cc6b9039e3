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
        titles(picture, "tile "));
    assertEquals(List.of("link 2-3: cut"), titles(picture, "link cut"));
    assertEquals(List.of("link 1-4"), titles(picture, "link inner"));
    String caption = groups(picture, "caption").get(0).getTextContent().replace('\n', ' ');
    assertTrue(
        caption.contains("Dropped big: it needs 4 tiles and the region has 3 usable"), caption);
  }

  @Test
  void sharedMachinesOnASwitchShowNodesResourcesAndCuts() throws Exception {
    Document picture =
        draw(
            """
    platform: {tiles: [a, b, c, d], links: all, capacity: {"<cpu>": 4}}
    applications:
      - {name: web, only: [a], needs: {"<cpu>": 1}}
      - {name: pair, nodes: [in, out], only: [a], needs: {"<cpu>": 0.5}}
    faults: {tiles: [d], links: [[a, b]]}
    """);

    assertEquals(List.of("web", "pair (in)", "pair (out)"), titles(picture, "node"));
    assertEquals(List.of("<cpu> 2/4", "<cpu> 0/4", "<cpu> 0/4"), titles(picture, "resource"));
    NodeList bars = groups(picture, "resource").get(0).getElementsByTagName("rect");
    assertEquals(width(bars, 0) / 2, width(bars, 1));
    assertEquals(List.of(), titles(picture, "link"));
    assertEquals(1, groups(picture, "switch").size());
    assertEquals(
        List.of("cable of a: cut from b", "cable of b: cut from a", "cable of c"),
        titles(picture, "cable live"));
    assertEquals(List.of("cable of d"), titles(picture, "cable dead"));
    assertEquals(List.of("tile d: faulty"), titles(picture, "tile faulty"));
  }

  @Test
  void aBoxCountsTheNodesThatItHasNoRoomFor() throws Exception {
    Document picture =
        draw(
            "platform: {mesh: 1x2, capacity: 50}\napplications: [{name: a, grid: 1x20, only: [1]}]");

    assertEquals(15, groups(picture, "node").size());
    assertTrue(groups(picture, "tile held").get(0).getTextContent().contains("+5 more"));
    assertEquals(List.of("link 1-2"), titles(picture, "link"));
  }

  static Stream<String> platforms() {
    SplittableRandom random = new SplittableRandom(6);
    return Stream.of(
        "{mesh: 1x2}",
        "{torus: 3x3}",
        "{torus: 16x16}",
        "{torus: 3x3, capacity: {cpu: 1, memory: 1}}",
        "{mesh: 8x8, capacity: 3}",
        "{tiles: [a, b, c, d], links: [[a, b], [b, c], [b, d]], capacity: 3}",
        switched(2, ""),
        switched(7, ""),
        switched(100, ""),
        switched(12, ", capacity: 4"),
        switched(100, ", capacity: 4"),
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

  private static String switched(int size, String more) {
    return "{tiles: " + IntStream.range(0, size).boxed().toList() + ", links: all" + more + "}";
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

  private static List<String> titles(Document picture, String classStart) {
    return groups(picture, classStart).stream().map(SvgTest::title).toList();
  }

  private static double width(NodeList shapes, int index) {
    return Double.parseDouble(((Element) shapes.item(index)).getAttribute("width"));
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
