package retile.graph;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.Test;

class GmlImportTest {
  @Test
  void readsEveryToolsNumbersIdsAndLabels() {
    ImportOutcome.of(
            """
        Creator "a tool" Version 2.2 # a comment
        graph
        [
          edge [ source 1.0 target "b" weight 1.5E-3 ]
          node [ id 01 x NAN y -INF label "AT&T &quot;K&#246;ln&quot; [#1]" ]
          node [ id "b" graphics [ node [ id 9 ] label "no" ] LabelGraphics [ text "Z&uuml;rich" ] ]
          node [ id -3 label "" name "C:\\" isGroup 1 ]
          node [ label 42 ]
          edge [ source -3 target 1 ]
          edge [ source -3 target "b" graphics [ style "invis" ] ]
          edge [ source -3 target "b" graphics [ visible 0 ] ]
        ]""")
        .named("AT&T \"Köln\" [#1]", "Zürich", "C:\\", "42")
        .linked("AT&T \"Köln\" [#1]|Zürich", "AT&T \"Köln\" [#1]|C:\\")
        .noting("kept the group \"-3\"");
  }

  @Test
  void aQuoteMayBeEscapedWithABackslash() {
    ImportOutcome.of("graph [ node [ id 1 label \"a \\\"b\\\" c\" ] node [ id 2 ] ]")
        .named("a \"b\" c", "2");
  }

  @Test
  void anErrorHasItsLineAndCause() {
    String start = "graph [ node [ id 1 ] node [ id 2 ]\n";
    assertEquals(
        "g:2: two vertices have the id \"1\" (first on line 1)",
        ImportOutcome.error(start + "node [ id 1 ] ]"));
    assertEquals("g:2: an edge has no target", ImportOutcome.error(start + "edge [ source 1 ] ]"));
    assertEquals(
        "g:2: an edge names vertex \"3\", which the file does not declare",
        ImportOutcome.error(start + "edge [ source 1 target 3 ] ]"));
    assertEquals(
        "g:2: not valid GML: unexpected \"]\" in column 11",
        ImportOutcome.error(start + "node [ id ] ]"));
  }

  @Test
  void aBackslashAtTheEndOfALabelEscapesNothing() {
    ImportOutcome.of("graph [ node [ id 1 label \"a\\\" ]\nnode [ id 2 label \"#2\" ]\n]")
        .named("a\\", "#2");
  }
}
