package dev.larder.spark.formats;

import static dev.larder.spark.testing.Messages.assertSays;
import static dev.larder.spark.testing.TableFormat.served;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import dev.larder.spark.internal.plan.LarderScan;
import dev.larder.spark.internal.ui.ScanEvent;
import dev.larder.spark.testing.IndexFiles;
import dev.larder.spark.testing.LocalSpark;
import dev.larder.spark.testing.RemoteFileSystem;
import dev.larder.spark.testing.Run;
import dev.larder.spark.testing.TableFormat;
import dev.larder.spark.testing.TableFormat.Stored;
import dev.larder.spark.testing.Twins;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeoutException;
import org.apache.spark.SparkContext;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerEvent;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.execution.exchange.ShuffleExchangeExec;
import org.apache.spark.sql.streaming.StreamingQuery;
import org.apache.spark.sql.streaming.Trigger;
import org.junit.Before;
import org.junit.Test;
import org.junit.runner.RunWith;
import org.junit.runners.Parameterized;

/** All that Larder does for plain files, it does for Delta and Iceberg tables with deleted rows. */
@RunWith(Parameterized.class)
public class TableFormatsTest {
  private static final String ROWS =
      "SELECT id, int(id div 10000) AS p, int(id % 100) AS k, concat('s', id % 7) AS s, CAST(id / 4 AS DECIMAL(9,2)) AS d, named_struct('a', id % 3, 'b', array(id)) AS n FROM range(0, 20000, 1, 1)";
  private static final Map<TableFormat, Stored> SHARED = new EnumMap<>(TableFormat.class);

  @Parameterized.Parameter public TableFormat format;

  private Twins twins;

  /** No test changes it. It has two partitions, each with one file of two row groups. */
  private Stored t;

  @Parameterized.Parameters(name = "{0}")
  public static TableFormat[] formats() {
    return TableFormat.values();
  }

  @Before
  public void createTheTable() {
    twins = TableFormat.twins().set("spark.sql.ansi.enabled", true);
    twins.forget();
    t =
        SHARED.computeIfAbsent(
            format,
            unused -> {
              Stored table = format.create(twins, "PARTITIONED BY (p)", format.modern, 5000, ROWS);
              twins.change(table.name(), "DELETE FROM " + table + " WHERE id % 10 = 3");
              return table;
            });
  }

  @Test
  public void deletedRowsStayDeleted() {
    assertEquals(18_000, served(twins, "SELECT id, p, s, d FROM " + t).rows().size());
    assertEquals(18_000, served(twins, "SELECT * FROM " + t).rows().size());
    // A scan of no column still has deletes.
    assertEquals(List.of("(18000)"), served(twins, "SELECT sum(1) FROM " + t).rows());
    assertEquals(List.of(), served(twins, "SELECT id FROM " + t + " WHERE k = 13").rows());
    served(twins, "SELECT id FROM " + t + " WHERE p = 1 LIMIT 5");
  }

  /** A scan may leave out a filter that removes few rows, but never this one. */
  @Test
  public void aSingleDeletedRowStaysDeleted() {
    Stored table =
        format.create(twins, "", format.modern, 5000, "SELECT id FROM range(0, 5000, 1, 1)");
    twins.change(table.name(), "DELETE FROM " + table + " WHERE id = 77");
    assertEquals(4999, served(twins, "SELECT id FROM " + table).rows().size());
    assertEquals(List.of("(12497423)"), served(twins, "SELECT sum(id) FROM " + table).rows());
  }

  @Test
  public void kernelsAggregateAndJoinOnTheBlocks() {
    Run joined =
        served(
            twins,
            "SELECT s, sum(d), count(*) FROM %s JOIN (SELECT int(id) AS k FROM range(5)) USING (k) GROUP BY s"
                .formatted(t));
    assertEquals(
        "only the rows that match reach the kernels", 800, joined.computed("larderComputeRows"));
    assertSays(joined.plan().toString(), "JoinKeys: [k#");
    Run nested = served(twins, "SELECT n.a, max(id) FROM " + t + " GROUP BY 1");
    assertEquals(18_000, nested.computed("larderComputeRows"));
    Run top = served(twins, "SELECT id FROM " + t + " WHERE id < 19994 ORDER BY id DESC LIMIT 1");
    assertEquals(List.of("(19992)"), top.rows());
    assertEquals(
        List.of("(19992)"), served(twins, "SELECT max(id) FROM " + t + " WHERE id < 19994").rows());
  }

  @Test
  public void keysKeepRowsOutOfAShuffle() {
    twins
        .set("spark.sql.autoBroadcastJoinThreshold", -1)
        .set("spark.sql.files.openCostInBytes", 1024);
    String sql =
        "SELECT a.id, b.s FROM %1$s a JOIN %1$s b ON a.id = b.id WHERE b.k IN (3, 4)".formatted(t);
    twins.larder.sql("LARDER WARM TABLE " + t);
    for (boolean isAdaptive : List.of(true, false)) {
      Run run = twins.set("spark.sql.adaptive.enabled", isAdaptive).same(sql);
      long shuffled =
          run.nodes(ShuffleExchangeExec.class).stream()
              .mapToLong(shuffle -> shuffle.longMetric("shuffleRecordsWritten").value())
              .sum();
      assertEquals(200, run.rows().size());
      assertEquals(400, shuffled);
    }
  }

  @Test
  public void partitionsArePrunedAtRunTime() {
    twins.table("days", "parquet", "SELECT int(id) AS p, string(id) AS name FROM range(2)");
    Run run = served(twins, "SELECT sum(k) FROM " + t + " JOIN days USING (p) WHERE name = '1'");
    assertSays(run.plan().toString(), "dynamicpruning");
    assertTrue(
        "the other file is not read",
        twins.same("SELECT sum(k) FROM " + t + " WHERE p = 0").metric("larderMisses") > 0);
  }

  @Test
  public void rowsKnowTheirFileAndTheirPlaceInIt() {
    served(twins, "SELECT id, input_file_name() FROM " + t + " WHERE k = 1");
    String place =
        format == TableFormat.DELTA
            ? "_metadata.row_index, _metadata.file_name"
            : "_pos, _file, _spec_id, _partition";
    served(twins, "SELECT id, " + place + " FROM " + t);
    served(
        twins, "SELECT max(id), count(*), " + place + " FROM " + t + " WHERE k = 1 GROUP BY ALL");
  }

  @Test
  public void splitsSmallerThanARowGroupGiveEachRowOnce() {
    twins.set("spark.sql.files.maxPartitionBytes", 9000);
    served(
        twins,
        "small splits",
        spark -> spark.read().option("split-size", 9000).table(t.name()).select("id", "s"));
  }

  @Test
  public void aSelectiveQueryFillsOnlyWhatTheFormatWouldRead() throws IOException {
    int before = LocalSpark.entriesOf(t.folder()).size();
    served(twins, "SELECT s FROM " + t + " WHERE id = 7");
    int columns = format == TableFormat.DELTA ? 4 : 3;
    // A split of both row groups may fill both, but the other file is not touched.
    assertTrue(LocalSpark.entriesOf(t.folder()).size() - before <= 2 * columns + 1);
    // The rows that the format skips are not there to fail on.
    served(twins, "SELECT id FROM " + t + " WHERE 1 div (id - 7000) <= 0 AND id < 100");
  }

  @Test
  public void aDamagedEntryInTheMiddleOfARowGroupChangesNothing() throws IOException {
    Stored table =
        format.create(
            twins,
            "",
            format.modern,
            100_000,
            "SELECT id, xxhash64(id) AS h, named_struct('a', id) AS n FROM range(0, 60000, 1, 1)");
    twins.change(table.name(), "DELETE FROM " + table + " WHERE id % 10 = 3");
    for (String sql :
        List.of(
            "SELECT id, h FROM %s",
            "SELECT h, n FROM %s WHERE id > 1000", "SELECT sum(h %% 9), count(n.a) FROM %s")) {
      twins.larder.sql("LARDER EVICT TABLE " + table);
      served(twins, sql.formatted(table));
      Path largest = LocalSpark.entriesOf(table.folder()).get(0);
      IndexFiles.flip(largest, (int) (Files.size(largest) * 2 / 3));
      assertEquals(1, twins.same(sql.formatted(table)).metric("larderFallbacks"));
    }
  }

  @Test
  public void aHitNeedsTheRightToReadTheFile() throws IOException {
    String sql = "SELECT sum(k) FROM " + t;
    served(twins, sql);
    String folder = t.files("[^.].*\\.parquet").get(0).getParent().toString();
    RemoteFileSystem.FORBIDDEN.add(folder);
    try {
      twins.failsAlike(spark -> spark.sql(sql));
    } finally {
      RemoteFileSystem.FORBIDDEN.remove(folder);
    }
  }

  @Test
  public void aHitNeedsTheDeletesToBeThere() throws IOException {
    String sql = "SELECT sum(k) FROM " + t;
    served(twins, sql);
    twins.set("spark.sql.iceberg.executor-cache.delete-files.enabled", false);
    Path deletes = t.files("[^.].*\\.(bin|puffin)").get(0);
    Path aside = Files.move(deletes, deletes.resolveSibling("aside"));
    try {
      twins.failsAlike(spark -> spark.sql(sql));
    } finally {
      Files.move(aside, deletes);
    }
  }

  @Test
  public void rawBytesAreCachedToo() {
    twins.larder.conf().set("spark.larder.cache.content", "raw");
    String sql = "SELECT s, sum(d) FROM " + t + " GROUP BY s";
    twins.same(sql);
    Run warm = twins.same(sql);
    assertTrue(warm.metric("larderHits") > 0);
    assertEquals(0, warm.metric("larderSourceBytes"));
    assertSays(warm.plan().toString(), "LarderCaches: raw bytes");
  }

  @Test
  public void statementsWarmShowAndEvict() {
    twins.larder.sql("LARDER EVICT TABLE " + t);
    assertEquals(
        9000,
        twins.larder.sql("LARDER WARM TABLE " + t + " (s) PARTITION (p = 1)").head().getLong(0));
    assertEquals(0, twins.same("SELECT s FROM " + t + " WHERE p = 1").metric("larderMisses"));
    assertEquals(18_000, twins.larder.sql("LARDER WARM TABLE " + t).head().getLong(0));
    for (String columns : List.of("*", "id, d")) {
      RemoteFileSystem.READS.clear();
      TableFormat.assertWarm(columns, Run.of(twins.larder.sql("SELECT " + columns + " FROM " + t)));
    }
    List<Row> shown = twins.larder.sql("LARDER SHOW TABLE " + t).collectAsList();
    assertEquals(
        List.of(RemoteFileSystem.uri(t.folder())),
        shown.stream().map(row -> row.getString(1)).toList());

    long evicted =
        twins.larder.sql("LARDER EVICT TABLE " + t + " PARTITION (p = 0)").head().getLong(2);
    assertEquals(shown.get(0).getLong(3) / 2, evicted);
    assertEquals(0, twins.same("SELECT id FROM " + t + " WHERE p = 1").metric("larderMisses"));
    twins.larder.sql("LARDER EVICT TABLE " + t);
    assertEquals(List.of(), twins.larder.sql("LARDER SHOW TABLE " + t).collectAsList());
    assertSays(
        errorOf("LARDER WARM TABLE " + t + " PARTITION (p = 7)"), "has no files in the partition");
    assertSays(
        errorOf("LARDER EVICT TABLE " + t + " PARTITION (k = 7)"),
        "`k` is not a partition column",
        "[p]");
  }

  @Test
  public void aPredicateWarmsAndEvictsItsPartitionsOnly() {
    twins.larder.sql("LARDER EVICT TABLE " + t);
    for (String predicate : List.of("P > 0 AND p IN (1, 5)", "p % 2 = 1")) {
      assertEquals(
          predicate,
          9000,
          twins.larder.sql("LARDER WARM TABLE " + t + " (s) WHERE " + predicate).head().getLong(0));
      assertEquals(
          predicate, 0, twins.same("SELECT s FROM " + t + " WHERE p = 1").metric("larderMisses"));
      assertEquals(predicate, 0, evicted(" PARTITION (p = 0)"));
      twins.larder.sql("LARDER WARM TABLE " + t + " (s, p)");
      long half = evicted(" WHERE " + predicate);
      assertEquals(predicate, 0, evicted(" PARTITION (p = 1)"));
      assertTrue(predicate, half > 0);
      assertEquals(predicate, half, evicted(""));
    }
    twins.larder.sql("LARDER WARM TABLE " + t + " (s)");
    for (String none : List.of("p % 7 = 5", "false")) {
      assertEquals(
          0, twins.larder.sql("LARDER WARM TABLE " + t + " WHERE " + none).head().getLong(0));
      assertEquals(0, evicted(" WHERE " + none));
    }
    assertSays(
        errorOf("LARDER WARM TABLE " + t + " WHERE k > 7"),
        "`k`, which is not a partition column",
        "[p]");
  }

  private long evicted(String clause) {
    return twins.larder.sql("LARDER EVICT TABLE " + t + clause).head().getLong(2);
  }

  @Test
  public void anIndexIsRefusedWithItsReason() {
    assertSays(
        errorOf("CREATE OINDEX i ON " + t + " (id)"),
        format == TableFormat.DELTA ? "it is a Delta table" : "it is an Iceberg table",
        "rename columns and delete rows without changing a file");
  }

  @Test
  public void aListOfTablesLeavesOthersOut() {
    twins.larder.conf().set("spark.larder.cache.tables", "another");
    Run run = twins.same("SELECT sum(k) FROM " + t);
    assertSays(
        run.plan().toString(),
        "NotCachedByLarder",
        "the table is not in spark.larder.cache.tables");
    twins.larder.conf().set("spark.larder.cache.tables", "another," + t);
    served(twins, "SELECT sum(k) FROM " + t);
  }

  @Test
  public void changesLeaveTheOtherFibersWarm() {
    Stored table =
        format.create(
            twins,
            "",
            format.modern,
            5000,
            "SELECT id, int(id % 100) AS k, int(id % 7) AS j FROM range(0, 10000, 1, 1)");
    String all = "SELECT id, k, j FROM " + table;
    long first = format.version(twins.stock, table);
    assertEquals(6, served(twins, all).metric("larderHits"));

    // Delta's scans have a column of row numbers beside the marks, from the first delete on.
    twins.larder.sql("DELETE FROM " + table + " WHERE k = 1");
    twins.larder.sql("DELETE FROM " + table + " WHERE k = 2");
    RemoteFileSystem.READS.clear();
    Run afterDelete = Run.of(twins.larder.sql(all));
    assertEquals(9800, afterDelete.rows().size());
    assertEquals("only the marks", 2, afterDelete.metric("larderMisses"));
    assertEquals(Set.of(), TableFormat.filesRead(".*\\.parquet"));

    twins.larder.sql("INSERT INTO " + table + " VALUES (-1, 0, 0)");
    assertEquals(afterDelete.metric("larderHits") + 2, twins.same(all).metric("larderHits"));
    assertEquals(0, twins.same(all + " VERSION AS OF " + first).metric("larderMisses"));

    for (String rename : List.of("k TO x", "j TO k", "x TO j")) {
      twins.change(table.name(), "ALTER TABLE " + table + " RENAME COLUMN " + rename);
    }
    assertEquals("swapped names", 0, twins.same(all).metric("larderMisses"));
    twins.change(
        table.name(),
        "ALTER TABLE " + table + " DROP COLUMN k",
        "ALTER TABLE " + table + " ADD COLUMN k INT");
    assertEquals(
        List.of("(0)"), served(twins, "SELECT sum(int(k IS NOT NULL)) FROM " + table).rows());
  }

  @Test
  public void aVerdictOnOneNameDoesNotPassToTheColumnThatGetsIt() {
    Stored table =
        format.create(
            twins,
            "",
            format.modern,
            1000,
            "SELECT id * 2 AS a, id AS b FROM range(0, 2000, 1, 1)");
    String sql = "SELECT a, b FROM " + table + " WHERE a = 1999";
    assertEquals(List.of(), twins.same(sql).rows());
    for (String rename : List.of("a TO x", "b TO a", "x TO b")) {
      twins.change(table.name(), "ALTER TABLE " + table + " RENAME COLUMN " + rename);
    }
    assertEquals(List.of("(1999, 3998)"), twins.same(sql).rows());
  }

  @Test
  public void theTabNamesTheTable() throws TimeoutException {
    List<ScanEvent> events = new CopyOnWriteArrayList<>();
    SparkListener listener =
        new SparkListener() {
          @Override
          public void onOtherEvent(SparkListenerEvent event) {
            if (event instanceof ScanEvent scan
                && scan.table().equals(format == TableFormat.DELTA ? "default." + t : t.name())) {
              events.add(scan);
            }
          }
        };
    SparkContext context = twins.larder.sparkContext();
    context.listenerBus().waitUntilEmpty();
    context.addSparkListener(listener);
    Run run = twins.same("SELECT sum(k) FROM " + t);
    context.listenerBus().waitUntilEmpty();
    context.removeSparkListener(listener);
    assertEquals(List.of(""), events.stream().map(ScanEvent::whyNotCached).toList());
    assertEquals(
        run.nodes(LarderScan.class).get(0).node().longMetric("larderHits").id(),
        (long) events.get(0).accumulators().get("larderHits"));
  }

  @Test
  public void aStreamIsLeftToTheFormat() throws Exception {
    Stored table = format.create(twins, "", "", 1000, "SELECT id FROM range(0, 100, 1, 1)");
    StreamingQuery stream =
        twins
            .larder
            .readStream()
            .table(table.name())
            .writeStream()
            .format("memory")
            .queryName("streamed")
            .option("checkpointLocation", LocalSpark.newFolder().toString())
            .trigger(Trigger.AvailableNow())
            .start();
    stream.awaitTermination();
    assertEquals(100, twins.larder.table("streamed").count());
    assertEquals(
        List.of(), LocalSpark.entriesOf(table.files("[^.].*(?<!checkpoint)\\.parquet").get(0)));
  }

  private String errorOf(String statement) {
    return assertThrows(AnalysisException.class, () -> twins.larder.sql(statement)).getMessage();
  }
}
