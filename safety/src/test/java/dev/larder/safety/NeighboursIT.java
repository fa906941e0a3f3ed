package dev.larder.safety;

import static dev.larder.spark.testing.Messages.assertSays;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertNotEquals;
import static org.junit.Assert.assertTrue;

import dev.larder.spark.LarderPlugin;
import dev.larder.spark.testing.LocalSpark;
import dev.larder.spark.testing.Run;
import dev.larder.spark.testing.TableFormat;
import dev.larder.spark.testing.Twins;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.spark.api.plugin.DriverPlugin;
import org.apache.spark.api.plugin.ExecutorPlugin;
import org.apache.spark.api.plugin.PluginContext;
import org.apache.spark.api.plugin.SparkPlugin;
import org.apache.spark.sql.streaming.Trigger;
import org.junit.Before;
import org.junit.Test;

/** Table formats, readers and plugins beside Larder give stock Spark's rows, cached or not. */
public class NeighboursIT {
  private static final String ROWS =
      "SELECT id, id % 10 AS k, string(id) AS s FROM range(0, 20000, 1, 2)";
  private static final String JOIN =
      "SELECT k, sum(id), max(s) FROM %s JOIN small USING (k) WHERE id > 100 GROUP BY k";
  private static final AtomicInteger OTHER_PLUGIN_STARTS = new AtomicInteger();

  private final Twins twins = new Twins(LocalSpark.with(settings()));

  private static Map<String, String> settings() {
    Map<String, String> settings = new HashMap<>(TableFormat.SETTINGS);
    settings.put("spark.plugins", LarderPlugin.class.getName() + "," + OtherPlugin.class.getName());
    return settings;
  }

  @Before
  public void createASmallTable() {
    twins.table("small", "parquet", "SELECT id AS k FROM range(3)");
  }

  @Test
  public void deltaAppliesItsDeletionVectorsAndColumnNames() {
    twins.larder.sql(
        "CREATE TABLE d USING delta TBLPROPERTIES (delta.enableDeletionVectors = true, delta.columnMapping.mode = 'name') AS "
            + ROWS.replace("string(id) AS s", "string(id) AS old"));
    twins.larder.sql("ALTER TABLE d RENAME COLUMN old TO s");
    Run before = twins.same(JOIN.formatted("d"));
    twins.larder.sql("DELETE FROM d WHERE id % 7 = 0");
    Run after = twins.same(JOIN.formatted("d"));
    assertNotEquals(before.sortedRows(), after.sortedRows());
    // The DELETE has cached the rows' numbers, so only the marks miss.
    assertEquals("the plain table, and four columns of two files", 9, after.metric("larderHits"));
  }

  @Test
  public void icebergAppliesItsDeleteFiles() {
    twins.larder.sql(
        "CREATE TABLE ice.db.neighbour USING iceberg TBLPROPERTIES ('write.delete.mode' = 'merge-on-read') AS "
            + ROWS);
    Run before = twins.same(JOIN.formatted("ice.db.neighbour"));
    twins.larder.sql("DELETE FROM ice.db.neighbour WHERE id % 7 = 0");
    // A statement of Iceberg's own parser.
    twins.larder.sql("ALTER TABLE ice.db.neighbour ADD PARTITION FIELD k");
    Run after = twins.same(JOIN.formatted("ice.db.neighbour"));
    assertNotEquals(before.sortedRows(), after.sortedRows());
    assertEquals("the plain table, and three columns of two files", 7, after.metric("larderHits"));
  }

  @Test
  public void dataSourceV2ReadsItsFilesItself() {
    twins.set("spark.sql.sources.useV1SourceList", "");
    for (String format : List.of("parquet", "orc")) {
      twins.table("t", format, ROWS);
      twins.same(JOIN.formatted("t"));
      Run run = twins.same(JOIN.formatted("t"));
      assertSays(
          run.plan().toString(),
          "BatchScan " + format,
          "NotCachedByLarder: it is a V2 file scan; add " + format);
      assertEquals(1, run.metric("larderHits"));
    }
  }

  @Test
  public void aStreamJoinsACachedTable() throws Exception {
    String folder = twins.table("t", "parquet", ROWS).toString();
    twins.served("SELECT k FROM small");
    twins
        .larder
        .readStream()
        .schema(twins.stock.table("t").schema())
        .parquet(folder)
        .join(twins.larder.table("small"), "k")
        .select("id", "s")
        .writeStream()
        .format("memory")
        .queryName("streamed")
        .option("checkpointLocation", LocalSpark.newFolder().toString())
        .trigger(Trigger.AvailableNow())
        .start()
        .awaitTermination();
    List<String> expected =
        Run.of(twins.stock.sql("SELECT id, s FROM t JOIN small USING (k)")).sortedRows();
    assertEquals(6000, expected.size());
    assertEquals(expected, Run.of(twins.larder.table("streamed")).sortedRows());
    assertEquals(List.of(), LocalSpark.entriesOf(Path.of(folder)));
  }

  @Test
  public void indexesAndTheCacheWorkAmongOtherPluginsAndParsers() {
    twins.table("t", "orc", ROWS);
    assertTrue(twins.served(JOIN.formatted("t")).metric("larderRowsSkipped") > 10_000);
    twins.larder.sql("CREATE OINDEX i ON t (id)");
    assertEquals(1, twins.served("SELECT * FROM t WHERE id = 5").metric("larderIndexLookups"));
    assertEquals(1, OTHER_PLUGIN_STARTS.get());
  }

  /** A plugin that only notes its start. */
  public static final class OtherPlugin implements SparkPlugin {
    @Override
    public DriverPlugin driverPlugin() {
      return null;
    }

    @Override
    public ExecutorPlugin executorPlugin() {
      return new ExecutorPlugin() {
        @Override
        public void init(PluginContext context, Map<String, String> fromDriver) {
          OTHER_PLUGIN_STARTS.incrementAndGet();
        }
      };
    }
  }
}
