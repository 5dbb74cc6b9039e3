package retile.graph;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.charset.StandardCharsets;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DotImportTest {
  @Test
  void chainsListsAndPortsGiveTheirEdges() {
    ImportOutcome.of(
            "/* c */ # line\nSTRICT Graph g { rankdir=LR; a:p:n -- b:s -- c [x=1e-07; y=2][z=3] // c\n d, e -- a }")
        .named("a", "b", "c", "d", "e")
        .linked("a|b", "b|c", "d|a", "e|a")
        .quiet();
  }

  @Test
  void aSubgraphAsAnEndHasItsKnownNestedAndEarlierMembers() {
    ImportOutcome.of("digraph { a; b; x -> {a {b}} -> y }").linked("x|a", "x|b", "a|y", "b|y");
    ImportOutcome.of("digraph { subgraph s {a}; x -> subgraph s {b} }").linked("x|a", "x|b");
  }

  @Test
  void defaultsHoldInTheirSubgraphFromThereOn() {
    ImportOutcome.of(
            """
        graph {
          a -- b
          subgraph s { edge [style="dashed, invis"]; b -- c; { c -- d }; d -- e [style=solid] }
          a -- c
          subgraph s { a -- e }
          b -- e [color=transparent]
          b -- d [penwidth=0, label=invis]
          node [label="pi \\N"]; a; f
        }""")
        .named("a", "b", "c", "d", "e", "pi f")
        .linked("a|b", "d|e", "a|c", "b|d")
        .noting("g:3: dropped the invisible edge from \"b\" to \"c\"");
  }

  @Test
  void onlyInAStrictGraphDoesARepeatedEdgeChangeTheFirst() {
    ImportOutcome.of("strict graph { a -- b; b -- a [style=invis] }").linked();
    ImportOutcome.of("graph { a -- b; b -- a [style=invis] }").linked("a|b");
  }

  @Test
  void aLabelIsTheTextThatIsDrawn() {
    ImportOutcome.of(
            """
        graph G {
          a [label="say \\"hi\\"" + " twice"]; b [label="two\\nlines\\l"]; c [label="C:\\\\"]
          d [label=<<table><tr><td>R&amp;D</td><td><b>l</b>ab<br/>2</td></tr></table>>]
          e [shape=record, label="{<in> cpu|<out> \\{1\\}}"]; f [label="\\G \\
        caf&eacute;"]; 東京; -1.5; "node"
        }""")
        .named(
            "say \"hi\" twice",
            "two lines",
            "C:\\",
            "R&D lab 2",
            "cpu {1}",
            "G café",
            "東京",
            "-1.5",
            "node");
  }

  @Test
  void whatGraphvizReadsOddlyIsReported() {
    ImportOutcome.of("graph { pi-1 -- b [style=bold]; b [style=invis] } graph { c }")
        .named("pi", "-1", "b")
        .noting("read \"pi\" and \"-1\" as two words")
        .noting("kept the invisible vertex \"b\"")
        .noting("skipped a further graph");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "t___s [label=\"/s\", shape=box, URL=topic_3A__s, tooltip=\"topic:/s\"]",
        "t___s [label=\"/s\", shape=box]",
        "_s [label=\"/s\", shape=box, URL=topic_3A_s]",
        "n_n__s [label=\"/s/action_topics\", shape=box3d, URL=topic_3A__s__action_topics]"
      })
  void aRosTopicLinksItsPublishersToItsSubscribers(String topic) {
    ImportOutcome.of(
            """
        digraph graphname {
          subgraph cluster___ns { %s; n___a [label="/a"] }
          n___b [label="/b"]; n___c [label="/c"]; n___d [label="/d"]
          {n___a n___b} -> %s -> {n___c n___d}
          n___c -> t___filtered -> n___c
          n___d -> t___unread
        }"""
                .formatted(topic, topic.split(" ")[0]))
        .named("/a", "/b", "/c", "/d")
        .linked("/a|/c", "/a|/d", "/b|/c", "/b|/d")
        .noting("with links from 2 publishers to 2 subscribers")
        .noting("dropped the self-loop at \"/c\"")
        .noting("dropped topic \"t___unread\", which has no subscriber");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "digraph graphname { a [label=\"/a\"]; b [label=\"/b\"]; t [label=\"/t\", shape=box]; a -> t -> b }",
        "digraph { node [shape=box]; t_1 -> t__2 -> t_3 }",
        "digraph { t [label=news, tooltip=\"topic:news\", shape=box]; reader -> t -> writer }"
      })
  void aBoxInAnyOtherFileIsAVertex(String text) {
    assertEquals(3, ImportOutcome.of(text).names().size());
  }

  @Test
  void anErrorHasItsLineAndCause() {
    assertEquals(
        "g:2: not valid DOT: unexpected \"]\" in column 6",
        ImportOutcome.error("graph {\ra -- ] }"));
    assertEquals(
        "g:1: not valid DOT: a quote is never closed", ImportOutcome.error("graph { a -- \"b }"));
    assertTrue(ImportOutcome.error("graph { a -- b").contains("the file ends too soon"));
  }

  @Test
  void aFileMayDeclareLatin1() {
    ImportOutcome.of("graph { charset=latin1; áâãäå -- b }".getBytes(StandardCharsets.ISO_8859_1))
        .named("áâãäå", "b");
  }
}
