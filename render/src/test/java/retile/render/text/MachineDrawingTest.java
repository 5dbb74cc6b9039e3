package retile.render.text;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static retile.render.text.OutputTest.draw;

import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Shared tiles and switches in a terminal. Each system's {@code previous} is the plan drawn. */
class MachineDrawingTest {
  @Test
  void sharedMachinesAreBoxesOnASwitch() {
    assertEquals(
        """
        +- a ------------------+  +- b ------------------+  +- c ------------------+
        | web                  |  | brake <exclusive>    |  | <faulty>             |
        | vision (in)          |  |                      |  |                      |
        | vision (out)         |  | cpu              0/4 |  |                      |
        |                      |  | [..................] |  |                      |
        | cpu          3.999/4 |  | nodes            1/1 |  |                      |
        | [#################.] |  | [##################] |  |                      |
        +----------------------+  +----------------------+  +----------------------+
                    |                         |
        ============+=========================+=========================+==== switch
        """,
        draw(
            """
            platform: {tiles: [a, b, c], links: all, capacity: {cpu: 4}, tile-capacity: {b: {nodes: 1}}}
            applications:
              - {name: web, needs: {cpu: 0.999}}
              - {name: vision, nodes: [in, out], needs: {cpu: 1}, node-needs: {out: {cpu: 2}}}
              - {name: brake, exclusive: true}
            faults: {tiles: [c]}
            previous: {web: [a], vision: [a, a], brake: [b]}
            """));
  }

  @Test
  void everyPairListedIsASwitchThatShowsCutsAndStates() {
    assertEquals(
        """
        +- a ----------------+  +- b ----------------+  +- c ----------------+
        | x                  |  | <cordoned>         |  | <isolated>         |
        | cut from c         |  | cut from c         |  | cut from a, b      |
        +--------------------+  +--------------------+  +--------------------+
                   |                       |                       x
        ===========+=======================+=======================+=== switch
        """,
        draw(
            """
            platform: {tiles: [a, b, c], links: [[a, b], [b, c], [c, a]]}
            applications: [{name: x}]
            faults: {links: [[c, a], [b, c]]}
            cordoned: [b]
            previous: {x: [a]}
            """));
  }

  @ParameterizedTest
  @ValueSource(strings = {"{tiles: [a, b], links: [[a, b]]}", "{torus: 1x3}", "{mesh: 1x2}"})
  void oneCableOrAGridIsNoSwitch(String platform) {
    assertFalse(draw("platform: " + platform + "\napplications: [{name: x}]").contains("switch"));
  }

  @Test
  void aSharedMeshKeepsItsLinks() {
    assertEquals(
        """
        +- 1 ------------------+   +- 2 ------------------+   +- 3 ------------------+
        | x (1)                |---|                      |-x-| <isolated>           |
        | x (2)                |   |                      |   |                      |
        |                      |   |                      |   |                      |
        | nodes            2/2 |   | nodes            0/2 |   |                      |
        | [##################] |   | [..................] |   |                      |
        +----------------------+   +----------------------+   +----------------------+
        x marks a cut link
        """,
        draw(
            """
            platform: {mesh: 1x3, capacity: 2}
            applications: [{name: x, grid: 1x2}]
            faults: {links: [[2, 3]]}
            previous: {x: [1, 1]}
            """));
  }

  @Test
  void theBoxesOfAnotherGraphNameTheirLinks() {
    String drawing =
        draw(
            "platform: {tiles: [a, b, c], links: [[a, b], [b, c]], capacity: 2}\napplications: [{name: x}]");
    assertTrue(drawing.matches("(?s).*links to b .*links to a, c .*links to b .*"), drawing);
  }

  @Test
  void aHundredMachinesAreAListOnASwitch() {
    List<String> lines =
        draw("platform: {tiles: "
                + IntStream.rangeClosed(1, 100).boxed().toList()
                + ", links: all, capacity: {cpu: 4}}\n"
                + """
          applications: [{name: x, grid: 1x2, needs: {cpu: 1}}]
          faults: {tiles: [3], links: [[1, 2]]}
          previous: {x: [1, 1]}
          """)
            .lines()
            .toList();
    assertEquals(
        """
        switch
        |  tile  cpu             holds
        +- 1     [####....] 2/4  x (1), x (2)
        |                        cut from 2
        +- 2     [........] 0/4  .
        |                        cut from 1
        +  3                     <faulty>
        """
            .lines()
            .toList(),
        lines.subList(0, 7));
    assertEquals(104, lines.size());
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 7, 12, 40})
  void longAndHostileNamesKeepEveryLineNarrowAndEveryBoxSquare(int tiles) {
    List<String> names =
        IntStream.range(0, tiles)
            .mapToObj(at -> "\"\\e[2J\\n机器😀" + "w".repeat(60) + at + "\"")
            .toList();
    String resources =
        IntStream.range(0, 9)
            .mapToObj(at -> "\"r\\r" + "x".repeat(40) + at + "\": 999999999999.999")
            .collect(Collectors.joining(", "));
    String drawing =
        draw(
            """
        platform: {tiles: %s, links: all, capacity: {%s}}
        applications: [{name: "a\\tb%s", grid: 1x30}]
        faults: {links: [%s]}
        previous: {"a\\tb%3$s": %s}
        """
                .formatted(
                    names,
                    resources,
                    "n".repeat(50),
                    names.subList(0, 2),
                    Collections.nCopies(30, names.get(0))));

    assertTrue(drawing.chars().noneMatch(letter -> letter < ' ' && letter != '\n'), drawing);
    assertTrue(TerminalWidth.widest(drawing.lines()) <= 120, drawing);
    assertTrue(drawing.contains("+15 more") || drawing.contains("(30)"), drawing);
    int edge = 0;
    for (String line : drawing.lines().toList()) {
      if (line.endsWith("-+")) {
        edge = TerminalWidth.of(line);
      } else if (line.matches(".*\\| .*[^ |].* \\|")) {
        assertEquals(edge, TerminalWidth.of(line), drawing);
      }
    }
  }

  @Test
  void wideLettersTakeTwoColumnsAndAccentsNone() {
    assertEquals(7, TerminalWidth.of("机器e\u0301😀"));
    assertEquals("机..😀 ", TerminalWidth.fit("机器机器机器😀", 7));
  }
}
