package retile.graph;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GraphmlImportTest {
  private static final String PAIR =
      """
      <graphml><key id="k" for="node" attr.name="Label"/><graph>
      <node id="a"><data key="k">%s</data></node><node id="b"/><edge source="a" target="b"/>
      </graph></graphml>""";

  @Test
  void readsYedsLabelsAndGroups() {
    ImportOutcome.of(
            """
        <graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:y="http://www.yworks.com/xml/graphml">
          <key for="node" id="d6" yfiles.type="nodegraphics"/>
          <graph id="G">
            <node id="n0" yfiles.foldertype="group">
              <data key="d6"><y:GroupNode><y:NodeLabel>rack</y:NodeLabel></y:GroupNode></data>
              <graph id="n0:">
                <node id="n0::n0"><data key="d6"><y:ShapeNode><y:NodeLabel hasText="false"/>
                  <y:NodeLabel>pi<y:LabelModel>x</y:LabelModel>
                  </y:NodeLabel></y:ShapeNode></data></node>
                <edge source="n0::n0" target="n1"/>
              </graph>
            </node>
            <node id="n1"><data key="d6"><y:NodeLabel>&lt;html>a &lt;b>hub&lt;/b></y:NodeLabel></data></node>
            <node id="n2"><data key="d6"><y:Label><y:Label.Text><![CDATA[<live>]]></y:Label.Text></y:Label></data></node>
            <edge source="n1" target="n2"><data key="d7"><y:LineStyle hasColor="false"/></data></edge>
          </graph>
        </graphml>""")
        .named("rack", "pi", "a hub", "<live>")
        .linked("pi|a hub")
        .noting("g:4: kept the group \"n0\"");
  }

  @Test
  void readsNamesDefaultsAndHyperedges() {
    ImportOutcome.of(
            """
        <graphml>
          <key id="v_name" for="node" attr.name="name"><default>spare</default></key>
          <key id="s" for="edge" attr.name="style"><default>invis</default></key>
          <graph>
            <node id="0"><data key="v_name">a</data></node>
            <node id="1"><data key="v_name">no</data><data key="label">b</data></node>
            <node id="2"><port name="p"/></node><node id="3"/>
            <hyperedge><endpoint node="0"/><endpoint node="1"/><endpoint node="2" port="p"/></hyperedge>
            <edge source="3" target="0"/><edge source="3" target="1"><data key="s">bold</data></edge>
          </graph>
        </graphml>""")
        .named("a", "b", "spare-2", "spare-3")
        .linked("a|b", "a|spare-2", "b|spare-2", "b|spare-3");
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8, UTF-8, Łódź",
    "ISO-8859-2, ISO-8859-2, Łódź",
    "UTF-16, UTF-16, Łódź",
    "UTF-8, UTF-16LE, Łódź",
    "UTF-16, UTF-8, Łódź",
    "ISO-8859-1, UTF-8, Köln",
    "UTF-8, windows-1252, Köln"
  })
  void readsAnEncodingAsDeclaredOrAsConverted(String declared, String real, String label) {
    String text = "<?xml version='1.0' encoding='" + declared + "'?>" + PAIR.formatted(label);
    ImportOutcome.of(text.getBytes(Charset.forName(real))).named(label, "b");
  }

  @Test
  void noOtherFileIsRead(@TempDir Path folder) throws IOException {
    String other =
        Files.writeString(folder.resolve("other"), "<!ENTITY e 'leaked'>").toUri().toString();
    String dtd = "<!DOCTYPE graphml SYSTEM '" + other + "'>\n";
    ImportOutcome.of(dtd + PAIR.formatted("a")).named("a", "b");
    assertTrue(
        ImportOutcome.error(dtd + PAIR.formatted("&e;"))
            .matches("g:3: not valid XML: .*not declared."));
    ImportOutcome.of(
            PAIR.formatted(
                "a<include xmlns='http://www.w3.org/2001/XInclude' parse='text' href='"
                    + other
                    + "'/>"))
        .named("a", "b");
    ImportOutcome.of(PAIR.formatted("a</data><locator href='" + other + "'/><data>"))
        .noting("did not follow");
    for (String markup :
        List.of(
            "<!ENTITY e 'x'>",
            "<!ENTITY e SYSTEM '" + other + "'>",
            "<!ENTITY % p SYSTEM '" + other + "'> %p;")) {
      assertEquals(
          "g:1: a DOCTYPE that declares entities or other markup is not read; remove it",
          ImportOutcome.error("<!DOCTYPE graphml [" + markup + "]>" + PAIR.formatted("&e;")));
    }
  }

  @Test
  void anErrorHasItsLineAndCause() {
    assertEquals(
        "g:1: this XML is not GraphML: its root element is \"gexf\"",
        ImportOutcome.error("<gexf/>"));
    assertEquals(
        "g:2: <node> has no id",
        ImportOutcome.error("<graphml><graph>\n<node/></graph></graphml>"));
    assertTrue(ImportOutcome.error("<graphml>\n<graph>").startsWith("g:2: not valid XML: "));
  }
}
