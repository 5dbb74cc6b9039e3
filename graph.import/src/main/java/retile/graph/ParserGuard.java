package retile.graph;

import java.util.Set;
import org.antlr.v4.runtime.BaseErrorListener;
import org.antlr.v4.runtime.CharStream;
import org.antlr.v4.runtime.CharStreams;
import org.antlr.v4.runtime.Parser;
import org.antlr.v4.runtime.ParserRuleContext;
import org.antlr.v4.runtime.RecognitionException;
import org.antlr.v4.runtime.Recognizer;
import org.antlr.v4.runtime.Token;
import org.antlr.v4.runtime.tree.ErrorNode;
import org.antlr.v4.runtime.tree.ParseTreeListener;
import org.antlr.v4.runtime.tree.TerminalNode;
import retile.file.NameHints;

/** Stops an ANTLR parser at its first error, and before it passes the limits on input. */
final class ParserGuard extends BaseErrorListener implements ParseTreeListener {
  private final SourceGraph graph;
  private final String format;
  private final int nestedRule;
  private final Set<Integer> valueRules;
  private int depth;
  private int values;

  /** Counts each use of {@code valueRules} as a value, and of {@code nestedRule} as a level. */
  ParserGuard(SourceGraph graph, String format, int nestedRule, Set<Integer> valueRules) {
    this.graph = graph;
    this.format = format;
    this.nestedRule = nestedRule;
    this.valueRules = valueRules;
  }

  /** ANTLR counts lines by their line feeds, which old Macs do not write. */
  static CharStream characters(String text) {
    return CharStreams.fromString(text.replace("\r\n", "\n").replace('\r', '\n'));
  }

  void attachTo(Parser parser) {
    parser.removeErrorListeners();
    parser.addErrorListener(this);
    parser.addParseListener(this);
  }

  @Override
  public void syntaxError(
      Recognizer<?, ?> parser,
      Object symbol,
      int line,
      int column,
      String message,
      RecognitionException e) {
    Token token = (Token) symbol;
    String cause =
        token.getType() == Token.EOF
            ? "the file ends too soon; is a closing bracket missing?"
            : token.getText().equals("\"")
                ? "a quote is never closed"
                : "unexpected " + NameHints.quote(token.getText()) + " in column " + (column + 1);
    throw graph.at(line).error("not valid " + format + ": " + cause);
  }

  @Override
  public void enterEveryRule(ParserRuleContext rule) {
    int line = rule.getStart().getLine();
    if (rule.getRuleIndex() == nestedRule) {
      graph.checkNesting(++depth, line);
    }
    if (valueRules.contains(rule.getRuleIndex())) {
      graph.checkValues(++values, line);
    }
  }

  @Override
  public void exitEveryRule(ParserRuleContext rule) {
    if (rule.getRuleIndex() == nestedRule) {
      depth--;
    }
  }

  @Override
  public void visitTerminal(TerminalNode node) {}

  @Override
  public void visitErrorNode(ErrorNode node) {}
}
