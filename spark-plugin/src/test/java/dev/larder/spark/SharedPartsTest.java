package dev.larder.spark;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import dev.larder.spark.internal.plan.LarderComputeExec;
import dev.larder.spark.testing.Answer;
import dev.larder.spark.testing.Twins;
import java.nio.file.Path;
import org.junit.Before;
import org.junit.BeforeClass;
import org.junit.Test;

/** Kernels show the same effects as Spark's elimination of common subexpressions does. */
public class SharedPartsTest {
  private static final String FILTERED = "SELECT sum(price / d) FILTER (WHERE d <> 0) FROM t";
  private static final String AFTER_NULL = "SELECT sum(n + 7 div d), max(n - 7 div d) FROM t";
  private static final String PROJECTED =
      "SELECT /*+ REPARTITION(2) */ n + 7 div d, n - 7 div d FROM t";
  private static Path table;
  private Twins twins;

  /** The column n is null wherever d is zero. */
  @BeforeClass
  public static void writeTable() {
    table =
        new Twins()
            .table(
                "t",
                "parquet",
                "SELECT int(id % 5) AS d, IF(id % 5 = 0, NULL, id) AS n, CAST(id AS DECIMAL(12,2)) AS price,"
                    + " string(id) AS name, 1e16 AS a, -1e16 AS b, double(id % 2) AS c FROM range(500)");
  }

  @Before
  public void openTable() {
    twins = new Twins().set("spark.sql.ansi.enabled", true);
    twins.view("t", "parquet", table.toString());
  }

  private void fails(String sql) {
    assertEquals(sql, "DIVIDE_BY_ZERO", Answer.of(() -> twins.stock.sql(sql)).error());
    assertEquals(sql, "DIVIDE_BY_ZERO", Answer.of(() -> twins.larder.sql(sql)).error());
    // The failure came from kernels if they run the same query once its divisor is never zero.
    computes(sql.replace("div d", "div (d + 1)").replace("/ d", "/ (d + 1)"));
  }

  private void computes(String sql) {
    twins.forget();
    var run = twins.served(sql);
    assertFalse(sql, run.nodes(LarderComputeExec.class).isEmpty());
    assertTrue(sql, run.computed("larderComputeRows") > 0);
  }

  @Test
  public void sharedPartFailsInRowsThatAFilterLeavesOut() {
    fails(FILTERED);
    fails("SELECT d, sum(price / d) FILTER (WHERE d <> 0) FROM t GROUP BY ROLLUP (d)");
    fails(
        "SELECT d, max(7 div d) FILTER (WHERE d > 0), min(7 div d) FILTER (WHERE d > 1) FROM t GROUP BY d");
  }

  @Test
  public void sharedPartFailsBehindANullOperand() {
    fails(AFTER_NULL);
    fails(PROJECTED);
    // An aggregate of strings is not generated as a whole stage.
    fails("SELECT d, max(name), max(n + 7 div d), min(n - 7 div d) FROM t GROUP BY d");
  }

  @Test
  public void filtersShareTheirPartsOnlyOutsideAWholeStage() {
    String failing =
        "SELECT d, %s count(*) FILTER (WHERE n + 7 div d > 0), min(c) FILTER (WHERE n - 7 div d > 0) FROM t GROUP BY d";
    computes(failing.formatted(""));
    fails(failing.formatted("max(name),"));
  }

  @Test
  public void regroupedSumInAFilterTakesTheValueOfTheFirstOnlyOutsideAWholeStage() {
    String regrouped =
        "SELECT d, %s max((a + b) + c), count(*) FILTER (WHERE a + (b + c) > 0), min((a + b) + c) FROM t GROUP BY d";
    computes(regrouped.formatted(""));
    computes(regrouped.formatted("max(name),"));
  }

  @Test
  public void partThatSparkDoesNotShareIsSpared() {
    computes("SELECT max(7 div d) FILTER (WHERE d <> 0), max(n + 9 div d) FROM t");
    computes("SELECT sum(IF(d = 0, 0, 7 div d)), max(IF(d > 0, 7 div d, 1)) FROM t");
    computes("SELECT d, max(name), sum(price / d) FILTER (WHERE d <> 0) FROM t GROUP BY d");
  }

  @Test
  public void settingTurnsSharingOffButInAGeneratedAggregate() {
    twins.set("spark.sql.subexpressionElimination.enabled", false);
    computes(PROJECTED);
    fails(FILTERED);
  }

  @Test
  public void noErrorIsRaisedWhereSparkGivesUpItsGeneratedCode() {
    twins.set("spark.sql.codegen.hugeMethodLimit", 1);
    computes(FILTERED);
  }

  @Test
  public void regroupedSumTakesTheValueOfTheFirst() {
    computes("SELECT max((a + b) + c), sum(a + (b + c)) FROM t");
    computes("SELECT /*+ REPARTITION(2) */ a + (b + c), 2 * ((a + b) + c) FROM t");
  }
}
