package dev.larder.internal.datagen;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertNotEquals;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import com.google.common.collect.Iterators;
import dev.larder.internal.suite.DataFormat;
import dev.larder.internal.suite.DataSet;
import dev.larder.internal.suite.EventQueries;
import dev.larder.internal.suite.Query;
import dev.larder.internal.suite.Suite;
import dev.larder.internal.suite.Tables;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.AfterClass;
import org.junit.BeforeClass;
import org.junit.ClassRule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/** Writes tiny tables of each suite, and reads them back. */
public class TableWriterTest {
  @ClassRule public static final TemporaryFolder FOLDER = new TemporaryFolder();

  private static final double SCALE = 0.002;

  private static SparkSession spark;

  @BeforeClass
  public static void startSpark() {
    spark =
        SparkSession.builder()
            .master("local[1]")
            .config("spark.ui.enabled", "false")
            .config("spark.driver.host", "127.0.0.1")
            .config("spark.sql.shuffle.partitions", "1")
            .getOrCreate();
  }

  @AfterClass
  public static void stopSpark() {
    spark.stop();
  }

  @Test
  public void everyQueryOfTheEventLogFindsRows() throws IOException {
    Dataset<Row> events = written(data(Suite.EVENTS, DataFormat.PARQUET), "events");
    assertEquals(4000, events.where(Tables.keyOf("events") + " >= 0").count());
    events.createOrReplaceTempView("events");
    for (Query query : EventQueries.ALL) {
      assertFalse(query.name(), spark.sql(query.sql()).collectAsList().isEmpty());
    }
  }

  @Test
  public void theEventLogIsTheSameInEveryRun() {
    assertTrue(
        Iterators.elementsEqual(new EventRows(SCALE).rowsOf(1), new EventRows(SCALE).rowsOf(1)));
  }

  @Test
  public void tpchHasExactMoneyAndDates() throws IOException {
    Dataset<Row> items = written(data(Suite.TPCH, DataFormat.ORC), "lineitem");
    assertEquals("decimal(12,2)", items.schema().apply("l_tax").dataType().simpleString());
    // TPC-H fixes a part's price by its key, and the span of the dates.
    String asSpecified =
        """
        100 * l_extendedprice = l_quantity * (90000 + l_partkey DIV 10 % 20001 + 100 * (l_partkey % 1000))
        AND l_shipdate BETWEEN DATE '1992-01-02' AND DATE '1998-12-01'""";
    assertEquals(items.count(), items.where(asSpecified).count());
    assertEquals(3000, items.where(Tables.keyOf("lineitem") + " = 1").count());
  }

  @Test
  public void aTableByDayHasOneFileForEachDayAndKeepsRowsWithNoDay() throws IOException {
    DataSet data = data(Suite.TPCDS_BY_DAY, DataFormat.PARQUET);
    Dataset<Row> sales =
        spark.range(0, 40, 1, 2).selectExpr("id", "int(nullif(id % 4, 0)) AS ss_sold_date_sk");
    sales.write().parquet(data(Suite.TPCDS, DataFormat.PARQUET).table("store_sales"));
    Dataset<Row> byDay = written(data, "store_sales_by_day");
    assertEquals(4, byDay.inputFiles().length);
    assertTrue(List.of(byDay.inputFiles()).toString().contains("/ss_sold_date_sk=3/"));
    assertEquals(Set.copyOf(sales.collectAsList()), Set.copyOf(byDay.collectAsList()));
  }

  @Test
  public void theRowsToDeleteAreSpreadEvenlyWhateverTheOrderOfTheColumns() {
    Dataset<Row> rows = spark.range(100_000).selectExpr("id", "id DIV 25000 AS file");
    String condition = Deletion.condition(rows.schema(), 1);
    assertEquals(condition, Deletion.condition(rows.select("file", "id").schema(), 1));
    List<Row> perFile = rows.where(condition).groupBy("file").count().collectAsList();
    assertEquals(4, perFile.size());
    perFile.forEach(file -> assertEquals(250, (double) file.getLong(1), 50));
  }

  @Test
  public void aTableWhoseImportFailsIsNotFinished() throws IOException {
    written(data(Suite.TPCH, DataFormat.PARQUET), "region");
    DataSet delta = data(Suite.TPCH, DataFormat.DELTA);
    TableWriter writer = new TableWriter(spark, delta);
    // This session has no Delta, so the import fails once the files have been copied.
    assertThrows(Exception.class, () -> writer.write("region"));
    assertEquals(5, spark.read().parquet(delta.table("region")).count());
    assertFalse(writer.isFinished("region"));
  }

  @Test
  public void twoSuitesKeepTheirCustomersApart() {
    assertNotEquals(
        data(Suite.TPCDS, DataFormat.ORC).table("customer"),
        data(Suite.TPCH, DataFormat.ORC).table("customer"));
  }

  private static DataSet data(Suite suite, DataFormat format) {
    return new DataSet(suite, FOLDER.getRoot().toString(), SCALE, format);
  }

  private static Dataset<Row> written(DataSet data, String table) throws IOException {
    new TableWriter(spark, data).write(table);
    return spark.read().format(data.format().toString()).load(data.table(table));
  }
}
