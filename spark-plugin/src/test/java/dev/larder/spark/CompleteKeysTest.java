package dev.larder.spark;

import static dev.larder.spark.testing.Messages.assertSays;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertNotEquals;

import dev.larder.spark.testing.HeldFills;
import dev.larder.spark.testing.ParquetEdits;
import dev.larder.spark.testing.Run;
import dev.larder.spark.testing.Twins;
import java.nio.file.Path;
import java.util.List;
import java.util.TimeZone;
import java.util.function.Function;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.After;
import org.junit.Test;
import org.junit.runner.RunWith;
import org.junit.runners.Parameterized;

/** What one query leaves behind never answers another that Spark would read differently. */
@RunWith(Parameterized.class)
public class CompleteKeysTest {
  private static final String ZONE = "spark.sql.session.timeZone";
  private final Twins twins = new Twins();
  private final TimeZone jvmZone = TimeZone.getDefault();

  @Parameterized.Parameter public String format;

  @Parameterized.Parameters(name = "{0}")
  public static List<String> formats() {
    return List.of("parquet", "orc");
  }

  @After
  public void restore() {
    TimeZone.setDefault(jvmZone);
    twins.stock.sql("DROP TABLE IF EXISTS keyed");
  }

  @Test
  public void noRowsWithATestForNullSaysNothingOfAQueryWithout() {
    create("SELECT 5 AS day, CAST(NULL AS INT) AS refund");
    assertEquals(
        List.of(), twins.same("SELECT * FROM keyed WHERE day = 5 AND refund IS NOT NULL").rows());
    assertEquals(List.of("(5, null)"), twins.same("SELECT * FROM keyed WHERE day = 5").rows());
    twins.larder.sql("LARDER EVICT TABLE keyed");
    assertEquals(List.of("(5, null)"), twins.served("SELECT * FROM keyed WHERE day = 5").rows());
  }

  @Test
  public void anInnerJoinSaysNothingOfTheSameLeftJoin() {
    create("SELECT 5 AS day, CAST(NULL AS INT) AS refund");
    String sql = "SELECT day, refund FROM keyed %s JOIN range(3) ON refund = id WHERE day = 5";
    assertEquals(List.of(), twins.same(sql.formatted("INNER")).rows());
    assertEquals(List.of("(5, null)"), twins.same(sql.formatted("LEFT")).rows());
  }

  @Test
  public void filtersThatPrintAlikeAreToldApart() {
    create("SELECT 'b' AS s");
    assertEquals(List.of(), twins.same("SELECT * FROM keyed WHERE s IN ('a,b', 'c')").rows());
    assertEquals(1, twins.same("SELECT * FROM keyed WHERE s IN ('a', 'b', 'c')").rows().size());
  }

  @Test
  public void anIndexOfADefaultTimestampServesOnlyWhereItIsTheSameInstant() {
    twins.set(ZONE, "UTC");
    create("SELECT 1 AS id");
    twins.change(
        "keyed",
        "ALTER TABLE keyed ADD COLUMN loaded TIMESTAMP DEFAULT TIMESTAMP'2024-01-01 00:00:00'");
    twins.larder.sql("CREATE OINDEX i ON keyed (loaded)");
    String sql = "SELECT id FROM keyed WHERE loaded >= '2024-01-01'";
    String none = "SELECT id FROM keyed WHERE loaded < '2024-01-01'";
    assertEquals(1, twins.same(none).metric("larderIndexRowsSkipped"));
    twins.set(ZONE, "America/New_York");
    assertEquals(List.of("(1)"), twins.served(sql).rows());
    assertEquals(0, twins.same(none).metric("larderIndexRowsSkipped"));
    twins.larder.sql("REFRESH OINDEX ON keyed");
    assertEquals(List.of("(1)"), twins.served(sql).rows());
    assertEquals(1, twins.same(none).metric("larderIndexRowsSkipped"));
  }

  @Test
  public void aDefaultIsParsedWithTheSessionsSettings() {
    create("SELECT 1 AS id");
    twins.change("keyed", "ALTER TABLE keyed ADD COLUMN s STRING DEFAULT 'a\\\\b'");
    twins.larder.sql("CREATE OINDEX i ON keyed (s)");
    String sql = "SELECT length(s) FROM keyed WHERE s > 'a'";
    assertEquals(List.of("(3)"), twins.served(sql).rows());
    twins.set("spark.sql.parser.escapedStringLiterals", true);
    assertEquals(List.of("(4)"), twins.served(sql).rows());
    assertEquals(1, twins.same("SELECT id FROM keyed WHERE s = 'a\\\\b'").rows().size());
  }

  @Test
  public void aPlanThatRunsAgainUnderOtherSettingsFillsNothingWrong() {
    twins.set(ZONE, "UTC");
    create("SELECT 1 AS id");
    twins.change(
        "keyed",
        "ALTER TABLE keyed ADD COLUMN loaded TIMESTAMP DEFAULT TIMESTAMP'2024-01-01 00:00:00'");
    String sql = "SELECT unix_seconds(loaded) FROM keyed";
    Dataset<Row> stock = twins.stock.sql(sql);
    Dataset<Row> larder = twins.larder.sql(sql);
    List<String> inUtc = Run.of(stock).rows();
    assertEquals(inUtc, Run.of(larder).rows());

    twins.larder.sql("LARDER EVICT TABLE keyed");
    twins.set(ZONE, "Asia/Tokyo");
    assertEquals(Run.of(stock).rows(), Run.of(larder).rows());
    twins.set(ZONE, "UTC");
    assertEquals(inUtc, twins.served(sql).rows());
  }

  @Test
  public void aPendingFillDoesNotDecodeInAnotherTimeZoneThanItsKeys() throws Exception {
    TimeZone.setDefault(TimeZone.getTimeZone("UTC"));
    twins
        .set(ZONE, "UTC")
        .set("spark.sql.parquet.int96RebaseModeInWrite", "CORRECTED")
        .set("spark.sql.parquet.int96RebaseModeInRead", "LEGACY");
    Path folder = twins.table("t", format, "SELECT 1 AS id, TIMESTAMP'1200-01-01 00:00:00' AS ts");
    if (format.equals("parquet")) {
      ParquetEdits.makeForeign(Twins.dataFile(folder));
      twins.view("t", format, folder.toString());
    }
    String sql = "SELECT unix_micros(ts) FROM t WHERE id = 1";
    try (HeldFills held = new HeldFills(twins.larder)) {
      twins.larder.sql(sql).collectAsList();
      TimeZone.setDefault(TimeZone.getTimeZone("America/Los_Angeles"));
    }
    List<String> elsewhere = twins.served(sql).rows();
    TimeZone.setDefault(TimeZone.getTimeZone("UTC"));
    assertNotEquals(elsewhere, twins.served(sql).rows());
  }

  @Test
  public void aSettingCountsByItsValueAndByWhereItIsSet() {
    Path folder = twins.table("t", format, "SELECT 1 AS a, 2 AS b");
    Function<SparkSession, Dataset<Row>> swapped =
        spark -> spark.read().schema("B INT, A INT").format(format).load(folder.toString());
    twins.set("orc.force.positional.evolution", "${by.place}").set("by.place", false);
    assertEquals(List.of("(2, 1)"), twins.warm("by name", swapped).rows());
    twins.set("by.place", true).warm("by place", swapped);

    twins.set("by.place", false);
    Configuration hadoop = twins.stock.sparkContext().hadoopConfiguration();
    hadoop.set("spark.sql.caseSensitive", "true");
    try {
      assertEquals(List.of("(2, 1)"), twins.warm("in Hadoop's settings", swapped).rows());
      twins.set("spark.sql.caseSensitive", true);
      assertEquals(List.of("(null, null)"), twins.warm("in the session", swapped).rows());
    } finally {
      hadoop.unset("spark.sql.caseSensitive");
    }
  }

  @Test
  public void aSettingThatLeavesRowsOutLeavesTheScanToSpark() {
    twins.table("t", format, "SELECT 1 AS a");
    twins.set("orc.max.file.length", Long.MAX_VALUE);
    assertSays(
        twins.same("SELECT * FROM t").plan().toString(), "NotCachedByLarder: orc.max.file.length");
  }

  private void create(String query) {
    twins.change("keyed", "CREATE TABLE keyed USING " + format + " AS " + query);
  }
}
