package dev.larder.spark.internal.sql;

import dev.larder.spark.internal.driver.LarderDriver;
import dev.larder.spark.internal.index.catalog.Definition;
import dev.larder.spark.internal.index.tree.IndexKind;
import dev.larder.spark.internal.shim.ChainedParser;
import dev.larder.spark.internal.shim.SparkLine;
import dev.larder.spark.internal.sql.grammar.LarderSqlLexer;
import dev.larder.spark.internal.sql.grammar.LarderSqlParser;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.antlr.v4.runtime.CharStreams;
import org.antlr.v4.runtime.CommonTokenStream;
import org.antlr.v4.runtime.ParserRuleContext;
import org.antlr.v4.runtime.Token;
import org.antlr.v4.runtime.misc.Interval;
import org.apache.spark.sql.catalyst.analysis.MultiAlias;
import org.apache.spark.sql.catalyst.analysis.Parameter;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.parser.ParseException;
import org.apache.spark.sql.catalyst.parser.ParserInterface;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.internal.VariableSubstitution;
import org.jspecify.annotations.Nullable;

/**
 * Takes the statements that start with LARDER, or whose second word is OINDEX or SINDEX. All else
 * goes to the next parser.
 */
public final class LarderParser extends ChainedParser {
  private static final Pattern HINT = Pattern.compile("[os]index|larder", Pattern.CASE_INSENSITIVE);
  private static final Set<Integer> VERBS =
      Set.of(
          LarderSqlLexer.CREATE,
          LarderSqlLexer.DROP,
          LarderSqlLexer.REFRESH,
          LarderSqlLexer.CHECK,
          LarderSqlLexer.SHOW,
          LarderSqlLexer.ENABLE,
          LarderSqlLexer.DISABLE);

  private static final Pattern OWN_START =
      Pattern.compile("\\s*+larder\\s", Pattern.CASE_INSENSITIVE);

  /** No statement of Larder's is longer, and nested comments make the lexer slow on long text. */
  private static final int MAX_CHARACTERS = 1 << 16;

  private final LarderDriver driver;

  public LarderParser(ParserInterface next, LarderDriver driver) {
    super(next);
    this.driver = driver;
  }

  @Override
  protected @Nullable LogicalPlan parseOwn(String text) throws ParseException {
    if (text.length() > MAX_CHARACTERS && OWN_START.matcher(text).lookingAt()) {
      String hint =
          ": the statement has %s characters, and the limit is %s. Use ranges, or several statements"
              .formatted(text.length(), MAX_CHARACTERS);
      throw SparkLine.syntaxError("LARDER ...", 1, 0, Map.of("error", "'LARDER'", "hint", hint));
    } else if (text.length() > MAX_CHARACTERS || !HINT.matcher(text).find()) {
      return null;
    }
    String sql = new VariableSubstitution().substitute(text);
    CommonTokenStream tokens =
        new CommonTokenStream(new LarderSqlLexer(CharStreams.fromString(sql)));
    boolean isOfIndex = VERBS.contains(tokens.LA(1)) && tokens.LA(2) == LarderSqlLexer.OINDEX;
    if (!isOfIndex && tokens.LA(1) != LarderSqlLexer.LARDER) {
      return null;
    }
    LarderSqlParser parser = new LarderSqlParser(tokens);
    SyntaxErrors errors = new SyntaxErrors(sql, tokens);
    parser.removeErrorListeners();
    parser.addErrorListener(errors);
    LarderSqlParser.StatementContext tree = parser.whole().statement();
    errors.throwFirst();
    return new StatementCommand(sql.strip(), statement(tree, errors), driver);
  }

  private Statement statement(LarderSqlParser.StatementContext tree, SyntaxErrors errors)
      throws ParseException {
    if (tree instanceof LarderSqlParser.CreateContext create) {
      Definition definition =
          new Definition(
              name(create.name()),
              create.BITMAP() == null ? IndexKind.BTREE : IndexKind.BITMAP,
              create.column().stream()
                  .map(column -> new Definition.Column(name(column.name()), column.DESC() == null))
                  .toList());
      return new CreateIndex(
          target(create.table(), create.partition()), definition, create.EXISTS() != null);
    } else if (tree instanceof LarderSqlParser.DropContext drop) {
      return new DropIndex(
          target(drop.table(), drop.partition()), name(drop.name()), drop.EXISTS() != null);
    } else if (tree instanceof LarderSqlParser.RefreshContext refresh) {
      return new RefreshIndexes(target(refresh.table(), refresh.partition()));
    } else if (tree instanceof LarderSqlParser.CheckContext check) {
      return new CheckIndexes(target(check.table(), check.partition()));
    } else if (tree instanceof LarderSqlParser.ShowContext show) {
      return new ShowIndexes(target(show.table(), null));
    } else if (tree instanceof LarderSqlParser.WarmContext warm) {
      return new WarmTable(
          target(warm.table(), warm.partition()).where(predicate(warm.predicate(), errors)),
          warm.name().stream().map(LarderParser::name).toList());
    } else if (tree instanceof LarderSqlParser.ShowCacheContext show) {
      return new ShowCache(
          show.table() == null ? scope(show.path()) : CacheScope.of(target(show.table(), null)));
    } else if (tree instanceof LarderSqlParser.EvictContext evict) {
      return new EvictEntries(
          CacheScope.of(
              target(evict.table(), evict.partition())
                  .where(predicate(evict.predicate(), errors))));
    } else if (tree instanceof LarderSqlParser.EvictPathContext evict) {
      return new EvictEntries(scope(evict.path()));
    }
    LarderSqlParser.ToggleContext toggle = (LarderSqlParser.ToggleContext) tree;
    return new ToggleIndex(name(toggle.name()), toggle.ENABLE() != null);
  }

  private CacheScope scope(LarderSqlParser.@Nullable PathContext path) throws ParseException {
    return path == null
        ? CacheScope.ALL
        : CacheScope.of(parseExpression(path.getText()).toString());
  }

  /** The text of a WHERE clause, once Spark's parser has taken it, or null if there is none. */
  private @Nullable String predicate(
      LarderSqlParser.@Nullable PredicateContext predicate, SyntaxErrors errors)
      throws ParseException {
    if (predicate == null) {
      return null;
    }
    String text = textOf(predicate);
    Expression parsed = parseExpression(text);
    // Spark would take a stray word at the end for the expression's name.
    if (parsed instanceof Alias || parsed instanceof MultiAlias) {
      throw errors.at(predicate.getStop(), "expected the end of the predicate");
    } else if (parsed.exists(part -> part instanceof Parameter)) {
      throw errors.at(
          predicate.getStart(),
          "the predicate cannot have parameter markers, so put the values in its text");
    }
    return text;
  }

  private static String textOf(ParserRuleContext rule) {
    Token first = rule.getStart();
    return first
        .getInputStream()
        .getText(Interval.of(first.getStartIndex(), rule.getStop().getStopIndex()));
  }

  private TableReference target(
      LarderSqlParser.TableContext table, LarderSqlParser.@Nullable PartitionContext partition)
      throws ParseException {
    List<Map.Entry<String, Expression>> values = new ArrayList<>();
    if (partition != null) {
      for (LarderSqlParser.PartitionValueContext value : partition.partitionValue()) {
        values.add(Map.entry(name(value.name()), parseExpression(textOf(value.constant()))));
      }
    }
    return new TableReference(table.name().stream().map(LarderParser::name).toList(), values, null);
  }

  private static String name(LarderSqlParser.NameContext name) {
    String text = name.getText();
    return name.QUOTED() == null ? text : text.substring(1, text.length() - 1).replace("``", "`");
  }
}
