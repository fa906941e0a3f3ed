package dev.larder.spark;

import static org.apache.spark.sql.functions.expr;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;
import static org.junit.Assume.assumeTrue;

import dev.larder.spark.internal.shim.Scala;
import dev.larder.spark.testing.Answer;
import dev.larder.spark.testing.ParquetEdits;
import dev.larder.spark.testing.RandomColumn;
import dev.larder.spark.testing.Run;
import dev.larder.spark.testing.Twins;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.execution.FileSourceScanExec;
import org.apache.spark.sql.execution.datasources.DataSourceStrategy$;
import org.junit.After;
import org.junit.Test;
import org.junit.runner.RunWith;
import org.junit.runners.Parameterized;

/** Spark's operators see no row that its reader would have skipped, whatever a filter holds. */
@RunWith(Parameterized.class)
public class PushedFiltersTest {
  private final Twins twins = new Twins().set("spark.sql.ansi.enabled", true);

  @Parameterized.Parameter public String format;

  @Parameterized.Parameters(name = "{0}")
  public static List<String> formats() {
    return List.of("parquet", "orc");
  }

  @After
  public void dropTable() {
    twins.stock.sql("DROP TABLE IF EXISTS pushed");
  }

  @Test
  public void aRowThatASubqueryANestedFieldOrAListRulesOutIsNotEvaluated() {
    twins.change(
        "pushed",
        "CREATE TABLE pushed USING %s AS SELECT 'n/a' AS amount, 1 AS day, named_struct('a', 1) AS s, 1.5D AS d, CAST(NULL AS INT) AS k"
            .formatted(format),
        "INSERT INTO pushed SELECT '7', 2, named_struct('a', 2), 2.5D, 9");
    twins.larder.sql("LARDER WARM TABLE pushed");
    for (String rest :
        List.of(
            "day = (SELECT max(day) FROM pushed)",
            "s.a = 2",
            "(s.a = 2 OR day = 7)",
            "d IN (2.5D, 3.5D)",
            "k IS NOT NULL",
            "day <> 1")) {
      String sql = "SELECT amount FROM pushed WHERE CAST(amount AS INT) > 0 AND " + rest;
      if (rest.contains("SELECT") && !isSpark4()) {
        // Spark 3.5 pushes no subquery down, so it fails. Larder may spare that error.
        assertTrue(Answer.of(() -> twins.stock.sql(sql)).failed());
        continue;
      }
      assertEquals(rest, List.of("(\"7\")"), twins.warm(sql).rows());
      assertTrue(rest, twins.same(sql).metric("larderHits") > 0);
    }
  }

  @Test
  public void aFilterThatRemovesLittleIsStillAppliedAheadOfOneThatCanFail() {
    twins.table("t", format, "SELECT id, id % 1000 AS k FROM range(50000)");
    twins.served("SELECT * FROM t");
    Run run = Run.of(twins.larder.sql("SELECT count(*) FROM t WHERE 7 div k >= 0 AND k <> 0"));
    assertEquals(Run.of(twins.stock.sql("SELECT count(*) FROM t WHERE k <> 0")).rows(), run.rows());
    assertEquals(50, run.metric("larderRowsSkipped"));
  }

  @Test
  public void aFillThatFailsOnRowsWhichSparkSkipsFailsNoQuery() {
    assumeTrue("only Spark 4's Parquet has variants", isSpark4() && format.equals("parquet"));
    twins.change(
        "pushed",
        "CREATE TABLE pushed USING parquet AS SELECT CAST(NULL AS INT) k, parse_json(IF(id = 4096, '\"x\"', '1')) v FROM range(0, 4097, 1, 1)");
    String sql = "SELECT variant_get(v, '$', 'int') FROM pushed WHERE k IS NOT NULL";
    assertEquals(List.of(), twins.same(sql).rows());
    assertEquals(List.of(), twins.same(sql).rows());
  }

  @Test
  public void aScanResumesBeyondADamagedPageThatSparkSkips() throws IOException {
    assumeTrue("the test damages a Parquet page", format.equals("parquet"));
    Path folder =
        twins.table(
            "t",
            format,
            twins.stock.sql(
                "SELECT id, if(id BETWEEN 15000 AND 45000 OR id % 7 = 0, NULL, 1) AS k FROM range(60000)"),
            Map.of("compression", "gzip", "parquet.page.row.count.limit", "5000"));
    ParquetEdits.damage(Twins.dataFile(folder), 0, 0, 0.46);
    twins.failsAlike(spark -> spark.table("t"));
    Run run = twins.same("SELECT * FROM t WHERE k IS NOT NULL");
    assertEquals(1, run.metric("larderFallbacks"));
    assertTrue(run.rows().size() > 25_000);
  }

  @Test
  public void ordinaryFiltersGetTheCacheAndTheIndex() {
    twins.table(
        "t",
        format,
        "SELECT id, int(id % 100) AS amount, id % 5000 AS customer_id, string(DATE'2020-01-01' + int(id % 9)) AS name FROM range(20000)");
    twins.served("SELECT * FROM t");
    twins.larder.sql("CREATE OINDEX i ON t (customer_id)");
    List<Function<SparkSession, Dataset<Row>>> queries =
        List.of(
            spark -> spark.sql("SELECT * FROM t WHERE amount * 2 > 5 AND customer_id = 123"),
            spark ->
                spark.sql("SELECT * FROM t WHERE to_date(name) > '2020-01-01' AND customer_id < 7"),
            spark -> spark.sql("SELECT * FROM t WHERE customer_id = 123 AND rand(1) < 0.9"),
            spark ->
                spark
                    .table("t")
                    .withColumn("twice", expr("amount * 2"))
                    .where("twice > 5")
                    .withColumn("day", expr("to_date(name)"))
                    .where("day > '2020-01-01'")
                    .where("customer_id = 123"));
    for (int i = 0; i < queries.size(); i++) {
      Run run = twins.warm("query " + i, queries.get(i));
      assertFalse(run.rows().isEmpty());
      assertTrue(run.plan().toString(), run.metric("larderHits") > 0);
      assertEquals(run.plan().toString(), 1, run.metric("larderIndexLookups"));
    }
  }

  /** The query raises an error on the first row that reaches it and fails the pushed filter. */
  @Test
  public void everyPushableFilterOnEveryTypeIsAppliedExactly() {
    Random random = new Random(Long.getLong("larder.seed", 1) + format.length());
    List<RandomColumn> flat = RandomColumn.ofEveryKind(random);
    List<RandomColumn> columns = new ArrayList<>(flat);
    flat.forEach(c -> columns.add(new RandomColumn("n." + c.name(), c.type(), "", c.literals())));
    String values =
        flat.stream()
            .map(c -> c.expression() + " AS " + c.name())
            .collect(Collectors.joining(", "));
    twins.table(
        "t",
        format,
        "SELECT *, if(id % 11 = 0, NULL, struct(*)) AS n FROM (SELECT id, "
            + values
            + " FROM range(13000))");
    twins.set("spark.sql.optimizer.nestedSchemaPruning.enabled", false);
    twins.set("spark.sql.orc.filterPushdown", false).served("SELECT count(*), max(hash(*)) FROM t");
    twins.stock.conf().set("spark.sql.parquet.filterPushdown", false);
    int tried = 0;
    for (int i = 0; i < Integer.getInteger("larder.queries", 40); i++) {
      String predicate = RandomColumn.predicate(columns, random, 1);
      Run expected = Run.of(twins.stock.sql("SELECT count(*) FROM t WHERE " + predicate));
      if (isAllPushed(expected)) {
        String sql =
            "SELECT count(*) FROM t WHERE assert_true(coalesce(%1$s, false)) IS NULL AND %1$s"
                .formatted(predicate);
        Run run = Run.of(twins.larder.sql(sql));
        assertEquals(predicate, expected.rows(), run.rows());
        assertEquals(predicate, 0, run.metric("larderMisses") + run.metric("larderFallbacks"));
        tried++;
      }
    }
    assertTrue(tried + " filters were tried", tried >= 20);
  }

  private static boolean isAllPushed(Run run) {
    return run.nodes(FileSourceScanExec.class).stream()
        .flatMap(scan -> Scala.<Expression>toJava(scan.dataFilters()).stream())
        .allMatch(filter -> DataSourceStrategy$.MODULE$.translateFilter(filter, true).isDefined());
  }

  private boolean isSpark4() {
    return twins.stock.version().startsWith("4.");
  }
}
