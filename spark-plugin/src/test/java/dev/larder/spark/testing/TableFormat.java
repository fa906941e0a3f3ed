package dev.larder.spark.testing;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** Delta and Iceberg, and what a test must say differently to each. */
public enum TableFormat {
  DELTA("delta.enableDeletionVectors = true, delta.columnMapping.mode = 'name'"),
  ICEBERG(
      "'format-version' = 3, 'write.delete.mode' = 'merge-on-read', 'write.update.mode' = 'merge-on-read', 'write.merge.mode' = 'merge-on-read'");

  private static final Path WAREHOUSE = LocalSpark.newFolder();
  private static final AtomicInteger NAMES = new AtomicInteger();

  /** A Spark that has both formats. Iceberg's catalog "far" is on a {@link RemoteFileSystem}. */
  public static final Map<String, String> SETTINGS = settings();

  /** The properties of a table that can rename columns, and delete rows without a rewrite. */
  public final String modern;

  TableFormat(String modern) {
    this.modern = modern;
  }

  /** A table of one of the formats, by its name in SQL. */
  public record Stored(String name, Path folder) {
    @Override
    public String toString() {
      return name;
    }

    /** The files below the table's folder whose names match a pattern. */
    public List<Path> files(String pattern) throws IOException {
      try (Stream<Path> files = Files.walk(folder)) {
        return files
            .filter(file -> file.getFileName().toString().matches(pattern))
            .sorted()
            .toList();
      }
    }
  }

  public static Twins twins() {
    return new Twins(LocalSpark.with(SETTINGS));
  }

  /** A new name and folder for a table. */
  public Stored newTable(boolean isRemote) {
    String name = "t" + NAMES.incrementAndGet();
    return new Stored(
        this == DELTA ? name : (isRemote ? "far.db." : "ice.db.") + name,
        WAREHOUSE.resolve("db").resolve(name));
  }

  /** Creates a remote table of a query's rows, with row groups of so many. */
  public Stored create(Twins twins, String clauses, String properties, int groupRows, String rows) {
    Stored table = newTable(true);
    ParquetEdits.groupsOf(groupRows).forEach(twins.stock.conf()::set);
    twins.change(
        table.name,
        "CREATE TABLE %s USING %s %s %s TBLPROPERTIES (%s) AS %s"
            .formatted(
                table,
                this,
                clauses,
                location(table, true),
                Stream.of(properties, this == DELTA ? "" : icebergGroupsOf(groupRows))
                    .filter(text -> !text.isEmpty())
                    .collect(Collectors.joining(", ")),
                rows)
            .replace("TBLPROPERTIES ()", ""));
    return table;
  }

  /** The LOCATION clause. Iceberg's catalog chooses the folder itself. */
  public String location(Stored table, boolean isRemote) {
    return this == ICEBERG
        ? ""
        : "LOCATION '%s'".formatted(isRemote ? RemoteFileSystem.uri(table.folder) : table.folder);
  }

  public static String icebergGroupsOf(int rows) {
    return "'write.parquet.row-group-size-bytes' = 1, 'write.parquet.row-group-check-min-record-count' = %1$d, 'write.parquet.row-group-check-max-record-count' = %1$d"
        .formatted(rows);
  }

  /** What names the table's newest state after VERSION AS OF. */
  public long version(SparkSession spark, Stored table) {
    return spark
        .sql(
            this == DELTA
                ? "DESCRIBE HISTORY " + table + " LIMIT 1"
                : "SELECT snapshot_id FROM " + table + ".refs WHERE name = 'main'")
        .head()
        .getLong(0);
  }

  /** Checks a query's rows twice, and that the second time it is served without the data files. */
  public static Run served(Twins twins, String sql) {
    return served(twins, sql, spark -> spark.sql(sql));
  }

  public static Run served(Twins twins, String label, Function<SparkSession, Dataset<Row>> query) {
    List<String> expected = Run.of(query.apply(twins.stock)).sortedRows();
    Twins.assertSameRows(
        "first: " + label, expected, Run.of(query.apply(twins.larder)).sortedRows());
    RemoteFileSystem.READS.clear();
    Run warm = Run.of(query.apply(twins.larder));
    Twins.assertSameRows("second: " + label, expected, warm.sortedRows());
    assertWarm(label, warm);
    assertTrue("hits: " + label, warm.metric("larderHits") > 0);
    return warm;
  }

  /** Checks that a run has needed no data file, by its metrics and by the remote file system. */
  public static void assertWarm(String label, Run run) {
    for (String metric : List.of("larderMisses", "larderFallbacks", "larderSourceBytes")) {
      assertEquals(metric + ": " + label, 0, run.metric(metric));
    }
    assertEquals(label, Set.of(), filesRead("(?!.*checkpoint).*\\.(parquet|puffin|bin)"));
  }

  /** Of the remote files read since {@code READS} was cleared, those whose names match. */
  public static Set<String> filesRead(String pattern) {
    return RemoteFileSystem.READS.stream()
        .map(RemoteFileSystem.Read::file)
        .filter(name -> name.matches(pattern))
        .collect(Collectors.toSet());
  }

  private static Map<String, String> settings() {
    // With threads, Iceberg lists a table's files in another order each time.
    System.setProperty("iceberg.scan.plan-in-worker-pool", "false");
    Map<String, String> settings = new HashMap<>();
    settings.put(
        "spark.sql.extensions",
        "io.delta.sql.DeltaSparkSessionExtension,org.apache.iceberg.spark.extensions.IcebergSparkSessionExtensions");
    settings.put(
        "spark.sql.catalog.spark_catalog", "org.apache.spark.sql.delta.catalog.DeltaCatalog");
    settings.put("spark.databricks.delta.snapshotPartitions", "1");
    settings.put("spark.databricks.delta.retentionDurationCheck.enabled", "false");
    settings.put("spark.sql.sources.parallelPartitionDiscovery.parallelism", "1");
    settings.put("spark.sql.parquet.fieldId.read.enabled", "true");
    settings.put("spark.delta.logStore.remote.impl", "io.delta.storage.LocalLogStore");
    for (String catalog : List.of("ice", "far")) {
      String key = "spark.sql.catalog." + catalog;
      settings.put(key, "org.apache.iceberg.spark.SparkCatalog");
      settings.put(key + ".type", "hadoop");
      settings.put(key + ".cache-enabled", "false");
      settings.put(
          key + ".warehouse",
          catalog.equals("far") ? RemoteFileSystem.uri(WAREHOUSE) : WAREHOUSE.toString());
    }
    return Map.copyOf(settings);
  }
}
