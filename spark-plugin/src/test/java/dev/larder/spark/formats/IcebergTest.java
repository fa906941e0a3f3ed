package dev.larder.spark.formats;

import static dev.larder.spark.testing.Messages.assertSays;
import static dev.larder.spark.testing.TableFormat.served;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertNotEquals;
import static org.junit.Assert.assertThrows;

import dev.larder.spark.internal.placement.Affinity;
import dev.larder.spark.internal.placement.ExecutorLocation;
import dev.larder.spark.internal.placement.ExecutorTracker;
import dev.larder.spark.internal.shim.Scala;
import dev.larder.spark.internal.table.iceberg.IcebergBatch;
import dev.larder.spark.testing.IcebergEdits;
import dev.larder.spark.testing.RandomColumn;
import dev.larder.spark.testing.RemoteFileSystem;
import dev.larder.spark.testing.Run;
import dev.larder.spark.testing.TableFormat;
import dev.larder.spark.testing.TableFormat.Stored;
import dev.larder.spark.testing.Twins;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.iceberg.DataFiles;
import org.apache.iceberg.IcebergBuild;
import org.apache.iceberg.Table;
import org.apache.iceberg.expressions.Literal;
import org.apache.iceberg.types.Types;
import org.apache.spark.scheduler.SparkListenerExecutorAdded;
import org.apache.spark.scheduler.cluster.ExecutorInfo;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.execution.datasources.FilePartition;
import org.apache.spark.sql.execution.datasources.PartitionedFile;
import org.apache.spark.sql.execution.datasources.v2.BatchScanExec;
import org.apache.spark.sql.execution.exchange.ReusedExchangeExec;
import org.apache.spark.sql.execution.exchange.ShuffleExchangeExec;
import org.junit.Test;

/** Iceberg's own features give Iceberg's rows from the cache. */
public class IcebergTest {
  private static final String ROWS =
      "SELECT id, int(id % 10) AS k, concat('s', id % 7) AS s FROM range(0, 3000, 1, 1)";
  private static final String V2 = "'format-version' = 2, 'write.delete.mode' = 'merge-on-read'";

  private final Twins twins = TableFormat.twins();

  @Test
  public void everyTypeComesBackAsItIs() {
    Random random = new Random(3);
    List<RandomColumn> columns =
        RandomColumn.ofEveryKind(random).stream()
            .filter(c -> !c.type().startsWith("INTERVAL"))
            .toList();
    String values =
        columns.stream()
            .map(c -> c.expression() + " AS " + c.name())
            .collect(Collectors.joining(", "));
    Stored t =
        create(
            "",
            TableFormat.ICEBERG.modern,
            "SELECT id, %s, map(id, array(named_struct('x', nullif(id %% 3, 0)))) AS m FROM range(8000, 12000, 1, 1)"
                .formatted(values));
    String flat = columns.stream().map(RandomColumn::name).collect(Collectors.joining(", "));
    served(twins, "SELECT * FROM " + t);
    served(twins, "SELECT " + flat + " FROM " + t);
    for (int i = 0; i < 20; i++) {
      twins.same("SELECT id FROM " + t + " WHERE " + RandomColumn.predicate(columns, random, 2));
    }
  }

  @Test
  public void positionAndEqualityDeletesAreCountedAsIcebergCountsThem() throws IOException {
    Stored t = create("", V2, ROWS);
    twins.larder.sql("DELETE FROM " + t + " WHERE id % 100 = 1");
    IcebergEdits.deleteEqual(twins.stock, t.name(), Map.of("k", 2));
    twins.change(t.name(), "INSERT INTO " + t + " VALUES (-2, 2, 'after the delete')");
    String sql = "SELECT id FROM " + t;
    Run warm = served(twins, sql);
    assertEquals(2671, warm.rows().size());
    Run stock = Run.of(twins.stock.sql(sql));
    for (String metric : List.of("numOutputRows", "numSplits", "numDeletes")) {
      assertEquals(metric, ofSparksNode(stock, metric), ofSparksNode(warm, metric));
    }
    IcebergEdits.deleteEqual(twins.stock, t.name(), Map.of("k", 3, "s", "s3"));
    assertEquals(2671 - 43, twins.same(sql).rows().size());
    twins.change(t.name(), "ALTER TABLE " + t + " ALTER COLUMN k TYPE BIGINT");
    // Iceberg's cache on the executor still has these deletes as ints, which then match no row.
    String cacheOfDeletes = "spark.sql.iceberg.executor-cache.delete-files.enabled";
    twins.stock.conf().set(cacheOfDeletes, false);
    String widened = "SELECT s, k FROM " + t;
    if (List.of("1.10.0", "1.10.1").contains(IcebergBuild.version())) {
      // With these releases, a file with deletes on two fields is left to Iceberg and that cache.
      Run left = twins.set(cacheOfDeletes, false).same(widened);
      assertEquals(2671 - 43, left.rows().size());
      assertEquals("one for each of its splits", 3, left.metric("larderFallbacks"));
    } else {
      assertEquals(2671 - 43, served(twins, widened).rows().size());
    }
  }

  @Test
  public void partitionValuesComeFromTheManifest() throws IOException {
    Stored t = create("", V2, ROWS);
    Path file = t.files("[^.].*\\.parquet").get(0);
    served(twins, "SELECT k, id FROM " + t);
    twins.stock.sql("ALTER TABLE " + t + " ADD PARTITION FIELD k");
    twins.change(t.name(), "INSERT INTO " + t + " VALUES (-1, 4, 'new'), (-2, NULL, 'new')");
    served(twins, "SELECT k, id, _spec_id, _partition FROM " + t);

    // The same file again, as if all its rows had one value.
    for (int value : List.of(77, 78)) {
      Table table = IcebergEdits.load(twins.stock, t.name());
      table.newDelete().deleteFile(RemoteFileSystem.uri(file)).commit();
      table
          .newAppend()
          .appendFile(
              DataFiles.builder(table.spec())
                  .withPath(RemoteFileSystem.uri(file))
                  .withFileSizeInBytes(Files.size(file))
                  .withRecordCount(3000)
                  .withPartitionPath("k=" + value)
                  .build())
          .commit();
      assertEquals(
          List.of("(" + value + ")"),
          served(twins, "SELECT DISTINCT k FROM " + t + " WHERE id >= 0").rows());
    }
  }

  @Test
  public void aNameMappingSaysWhichColumnOfAnImportedFileIsWhich() throws IOException {
    Path file =
        Twins.dataFile(twins.table("plain", "parquet", "SELECT id AS a, -id AS b FROM range(100)"));
    Stored t = create("", V2, "SELECT id AS a, id AS b FROM range(0)");
    Table table = IcebergEdits.load(twins.stock, t.name());
    table
        .newAppend()
        .appendFile(
            DataFiles.builder(table.spec())
                .withPath(file.toUri().toString())
                .withFileSizeInBytes(Files.size(file))
                .withRecordCount(100)
                .build())
        .commit();
    for (String first : List.of("a", "b")) {
      String mapping =
          "[{\"field-id\": 1, \"names\": [\"%s\"]}, {\"field-id\": 2, \"names\": [\"%s\"]}]"
              .formatted(first, first.equals("a") ? "b" : "a");
      table.updateProperties().set("schema.name-mapping.default", mapping).commit();
      assertEquals(
          List.of(first.equals("a") ? "(4950)" : "(-4950)"),
          served(twins, "SELECT sum(a) FROM " + t).rows());
    }
  }

  @Test
  public void defaultsBranchesAndRowLineage() {
    Stored t = create("", TableFormat.ICEBERG.modern, ROWS);
    twins.stock.sql("ALTER TABLE " + t + " CREATE BRANCH other");
    for (int value : List.of(5, 6)) {
      IcebergEdits.load(twins.stock, t.name())
          .updateSchema()
          .addColumn("tier", Types.IntegerType.get(), Literal.of(value))
          .commit();
      assertEquals(
          List.of("(" + value * 3000 + ")"), served(twins, "SELECT sum(tier) FROM " + t).rows());
      twins.same("SELECT id FROM " + t + " WHERE tier = " + value);
      twins.same("SELECT id FROM " + t + " WHERE tier IS NULL");
      twins.change(t.name(), "ALTER TABLE " + t + " DROP COLUMN tier");
    }
    twins.larder.sql("UPDATE " + t + ".branch_other SET s = 'changed' WHERE k = 1");
    String lineage = "SELECT id, s, _row_id, _last_updated_sequence_number FROM " + t;
    assertNotEquals(
        served(twins, lineage).sortedRows(), served(twins, lineage + ".branch_other").sortedRows());
  }

  @Test
  public void aStoragePartitionedJoinStillNeedsNoShuffle() {
    Stored left = create("PARTITIONED BY (k)", V2, ROWS);
    Stored right = create("PARTITIONED BY (k)", V2, ROWS + " WHERE id % 10 < 7");
    twins
        .set("spark.sql.autoBroadcastJoinThreshold", -1)
        .set("spark.sql.sources.v2.bucketing.enabled", true)
        .set("spark.sql.sources.v2.bucketing.pushPartValues.enabled", true)
        .set("spark.sql.requireAllClusterKeysForCoPartition", false)
        .set("spark.sql.iceberg.planning.preserve-data-grouping", true);
    for (boolean isPartial : List.of(false, true)) {
      twins.set("spark.sql.sources.v2.bucketing.partiallyClusteredDistribution.enabled", isPartial);
      Run run =
          served(
              twins,
              "SELECT l.id, r.s FROM %s l JOIN %s r ON l.k = r.k AND l.id = r.id"
                  .formatted(left, right));
      assertEquals(2100, run.rows().size());
      assertEquals(List.of(), run.nodes(ShuffleExchangeExec.class));
    }
  }

  @Test
  public void exchangesAreReusedOnlyWhereTheFiltersAreEqual() {
    Stored t = create("PARTITIONED BY (k)", V2, ROWS);
    String side = "SELECT s, sum(id) FROM " + t + " WHERE k = %d GROUP BY s";
    for (int other : List.of(1, 2)) {
      Run run = served(twins, side.formatted(1) + " UNION ALL " + side.formatted(other));
      assertEquals(other == 1 ? 1 : 0, run.nodes(ReusedExchangeExec.class).size());
    }
  }

  @Test
  public void whatIsLeftToIcebergSaysWhy() {
    Stored t = create("", "'write.format.default' = 'orc'", ROWS);
    assertSays(planOf("SELECT * FROM " + t), "NotCachedByLarder: it is stored as ORC");
    assertSays(
        planOf("SELECT * FROM " + t + ".files"), "NotCachedByLarder: it reads a metadata table");
    assertSays(
        planOf("SELECT id, _deleted FROM " + t), "NotCachedByLarder: it reads the column _deleted");
    assertSays(
        planOf("SELECT * FROM " + t + ".changes"), "NotCachedByLarder: it reads a changelog");
    assertSays(
        twins.larder.sql("EXPLAIN DELETE FROM " + t + " WHERE id % 2 = 0").head().getString(0),
        "NotCachedByLarder: a SparkCopyOnWriteScan reads files that are about to be replaced");
    assertSays(
        assertThrows(AnalysisException.class, () -> twins.larder.sql("LARDER WARM TABLE " + t))
            .getMessage(),
        "cannot be cached, as it is stored as ORC");

    twins.change(
        t.name(),
        "ALTER TABLE " + t + " SET TBLPROPERTIES ('write.format.default' = 'parquet')",
        "INSERT INTO " + t + " VALUES (-1, 1, 'in Parquet')");
    twins.same("SELECT k, count(s) FROM " + t + " GROUP BY k");
    Run mixed = twins.same("SELECT k, count(s) FROM " + t + " GROUP BY k");
    assertEquals(2, mixed.metric("larderHits"));
    assertEquals(1, mixed.metric("larderFallbacks"));
  }

  @Test
  public void anEmptyTableHasNoRows() {
    Stored t = create("", V2, ROWS + " WHERE false");
    assertEquals(List.of("(null)"), twins.same("SELECT sum(id) FROM " + t).rows());
    assertEquals(0, twins.larder.sql("LARDER WARM TABLE " + t).head().getLong(0));
  }

  @Test
  public void aPredicateSelectsFilesThroughATransformAndBySeveralColumns() {
    Stored t =
        create(
            "PARTITIONED BY (days(ts), a, b)",
            V2,
            "SELECT id, timestamp_seconds(id % 3 * 86400 + id) AS ts, nullif(id % 2, 0) AS a, string(id % 4 div 2) AS b FROM range(0, 120, 1, 1)");
    Map.of(
            "ts >= timestamp_seconds(86400)",
            8,
            "ts < timestamp_seconds(50) AND a = 1",
            2,
            "nvl(a, 0) + int(b) = 1",
            6)
        .forEach(
            (predicate, files) -> {
              Row warmed =
                  twins.larder.sql("LARDER WARM TABLE " + t + " (id) WHERE " + predicate).head();
              String query = "SELECT id FROM " + t + " WHERE " + predicate;
              assertEquals(predicate, twins.stock.sql(query).count(), warmed.getLong(0));
              long entries = twins.larder.sql("LARDER SHOW TABLE " + t).head().getLong(3);
              assertEquals(predicate, warmed.getLong(2) + files, entries);
              assertEquals(
                  predicate,
                  entries,
                  twins
                      .larder
                      .sql("LARDER EVICT TABLE " + t + " WHERE " + predicate)
                      .head()
                      .getLong(2));
            });
    assertSays(
        assertThrows(
                AnalysisException.class,
                () -> twins.larder.sql("LARDER EVICT TABLE " + t + " WHERE dayofweek(ts) = 1"))
            .getMessage(),
        "not one by which Iceberg can choose files");
  }

  @Test
  public void aFileGoesToOneNodeHoweverIcebergPacksItsTasks() {
    Stored t = create("PARTITIONED BY (k)", V2, ROWS);
    ExecutorTracker executors = new ExecutorTracker(System::nanoTime, 1);
    for (String host : List.of("a", "b", "c")) {
      executors.locate(host, new ExecutorLocation("/cache", ""));
      executors.onExecutorAdded(
          new SparkListenerExecutorAdded(0, host, new ExecutorInfo(host, 16, Scala.map(Map.of()))));
    }
    Map<String, Set<String>> hosts = new HashMap<>();
    for (int splitSize : List.of(5 << 20, 128 << 20)) {
      Run run = Run.of(twins.stock.read().option("split-size", splitSize).table(t.name()));
      IcebergBatch scan = IcebergBatch.of(run.nodes(BatchScanExec.class).get(0));
      Affinity affinity = new Affinity(executors.liveExecutors(), 4 << 20);
      for (FilePartition task : affinity.regroup(IcebergBatch.tasksOf(scan.plannedPartitions()))) {
        for (PartitionedFile split : task.files()) {
          hosts
              .computeIfAbsent(split.urlEncodedPath(), file -> new HashSet<>())
              .addAll(List.of(task.preferredLocations()));
        }
      }
    }
    assertEquals(Collections.nCopies(10, 1), hosts.values().stream().map(Set::size).toList());
  }

  private String planOf(String sql) {
    return twins.same(sql).plan().toString();
  }

  private static long ofSparksNode(Run run, String metric) {
    return run.nodes(BatchScanExec.class).get(0).longMetric(metric).value();
  }

  private Stored create(String clauses, String properties, String rows) {
    return TableFormat.ICEBERG.create(twins, clauses, properties, 1000, rows);
  }
}
