package dev.larder.spark.internal.sql;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.Assert.assertTrue;

import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.parser.ParseException;
import org.apache.spark.sql.catalyst.parser.ParserInterface;
import org.apache.spark.sql.types.DataTypes;

/** Larder's statements, before a parser that takes anything. */
public final class StatementFuzzer {
  private static final LarderParser PARSER =
      new LarderParser(
          (ParserInterface)
              java.lang.reflect.Proxy.newProxyInstance(
                  StatementFuzzer.class.getClassLoader(),
                  new Class<?>[] {ParserInterface.class},
                  (proxy, method, arguments) ->
                      method.getName().equals("parseExpression")
                          ? new Literal(1, DataTypes.IntegerType)
                          : null),
          // Statements are parsed and never run, so they need no driver.
          null);

  private StatementFuzzer() {}

  public static List<byte[]> seeds() {
    return Stream.of(
            "CREATE OINDEX IF NOT EXISTS `a``b` ON db.t (x DESC, y) USING BITMAP PARTITION (d = DATE '2020-01-01', n = -1.5e3);",
            "/* a /* b */ */ drop sindex if exists i on parquet.`/p` -- c",
            "REFRESH OINDEX ON t",
            "CHECK OINDEX ON t",
            "SHOW OINDEX IN t",
            "DISABLE OINDEX i",
            "LARDER WARM TABLE t (a, b) PARTITION (k = \"v\\\"\")",
            "LARDER SHOW",
            "LARDER WARM TABLE t WHERE d IN (1, 2) AND s > ';'",
            "LARDER EVICT PATH 's3a://b/t'",
            "LARDER EVICT ALL",
            "LARDER EVICT TABLE t")
        .map(text -> text.getBytes(UTF_8))
        .toList();
  }

  public static void fuzzerTestOneInput(byte[] input) {
    try {
      PARSER.parsePlan(new String(input, UTF_8));
    } catch (ParseException refused) {
      assertTrue(refused.getMessage().contains("PARSE_SYNTAX_ERROR"));
    }
  }
}
