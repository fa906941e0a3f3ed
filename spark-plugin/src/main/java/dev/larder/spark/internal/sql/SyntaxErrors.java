package dev.larder.spark.internal.sql;

import dev.larder.spark.internal.shim.SparkLine;
import dev.larder.spark.internal.sql.grammar.LarderSqlLexer;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import org.antlr.v4.runtime.BaseErrorListener;
import org.antlr.v4.runtime.CommonTokenStream;
import org.antlr.v4.runtime.NoViableAltException;
import org.antlr.v4.runtime.Parser;
import org.antlr.v4.runtime.RecognitionException;
import org.antlr.v4.runtime.Recognizer;
import org.antlr.v4.runtime.Token;
import org.apache.spark.sql.catalyst.parser.ParseException;
import org.jspecify.annotations.Nullable;

/** Words the first syntax error of a statement: what was expected, and how the statement goes. */
final class SyntaxErrors extends BaseErrorListener {
  private static final String PARTITION = " [PARTITION (column = value, ...)]";
  private static final String SELECTION = PARTITION + " [WHERE predicate]";

  private static final List<String> FORMS =
      List.of(
          "CREATE OINDEX [IF NOT EXISTS] name ON table (column [ASC|DESC], ...)"
              + " [USING BTREE|BITMAP]"
              + PARTITION,
          "DROP OINDEX [IF EXISTS] name ON table" + PARTITION,
          "REFRESH OINDEX ON table" + PARTITION,
          "CHECK OINDEX ON table" + PARTITION,
          "SHOW OINDEX FROM table",
          "ENABLE OINDEX name",
          "DISABLE OINDEX name",
          "LARDER WARM TABLE table [(column, ...)]" + SELECTION,
          "LARDER SHOW [TABLE table | PATH 'path']",
          "LARDER EVICT TABLE table" + SELECTION,
          "LARDER EVICT PATH 'path'",
          "LARDER EVICT ALL");

  private final String sql;
  private final CommonTokenStream tokens;
  private @Nullable ParseException first;

  SyntaxErrors(String sql, CommonTokenStream tokens) {
    this.sql = sql;
    this.tokens = tokens;
  }

  @Override
  public void syntaxError(
      Recognizer<?, ?> from, Object at, int line, int column, String why, RecognitionException e) {
    if (first == null) {
      // Among alternatives, ANTLR knows only what it expected where they began.
      List<Integer> expected =
          e instanceof NoViableAltException
              ? List.of()
              : ((Parser) from).getExpectedTokens().toList();
      first = at((Token) at, inWords(expected));
    }
  }

  void throwFirst() throws ParseException {
    if (first != null) {
      throw first;
    }
  }

  /** Spark's error for a mistake at a token. The cause is a clause, or is empty. */
  ParseException at(Token token, String cause) {
    String near = token.getType() == Token.EOF ? "end of input" : "'" + token.getText() + "'";
    String hint =
        (cause.isEmpty() ? "" : ": " + cause) + ". Write " + String.join(", or ", forms());
    return SparkLine.syntaxError(
        sql, token.getLine(), token.getCharPositionInLine(), Map.of("error", near, "hint", hint));
  }

  /** The forms that begin with the statement's first two words, or else with its first. */
  private List<String> forms() {
    String verb = tokens.get(0).getText().toUpperCase(Locale.ROOT) + " ";
    String both = verb + tokens.get(1).getText().toUpperCase(Locale.ROOT) + " ";
    String start = FORMS.stream().anyMatch(form -> form.startsWith(both)) ? both : verb;
    return FORMS.stream().filter(form -> form.startsWith(start)).toList();
  }

  private static String inWords(List<Integer> expected) {
    // Where the statement may end, the optional clauses that could also come are not in the list.
    if (expected.isEmpty() || expected.contains(Token.EOF)) {
      return "";
    } else if (expected.contains(LarderSqlLexer.OTHER)) {
      return "expected a predicate";
    } else if (expected.contains(LarderSqlLexer.QUOTED)) {
      return "expected a name, or a path in the form parquet.`/some/folder`";
    } else if (expected.contains(LarderSqlLexer.NUMBER)) {
      return "expected a value";
    } else if (expected.contains(LarderSqlLexer.STRING)) {
      return "expected text in single quotes";
    }
    return expected.stream()
        .map(LarderSqlLexer.VOCABULARY::getDisplayName)
        .collect(Collectors.joining(" or ", "expected ", ""));
  }
}
