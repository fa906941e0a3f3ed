package dev.larder.spark.internal.ui;

import dev.larder.internal.entry.SourcePath;
import dev.larder.spark.internal.shim.Scala;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.spark.scheduler.SparkListenerEvent;
import org.apache.spark.sql.catalyst.TableIdentifier;
import org.apache.spark.sql.execution.FileSourceScanExec;
import org.apache.spark.sql.execution.metric.SQLMetric;

/**
 * A scan of a Parquet or ORC table is about to run. Event logs keep this class's name and fields,
 * so neither may change.
 *
 * @param whyNotCached empty if it is cached
 * @param accumulators the ids of its SQL metrics, by their keys
 */
public record ScanEvent(
    int version, String table, String whyNotCached, Map<String, Long> accumulators)
    implements SparkListenerEvent {
  /** Why a scan that Larder meant to read is not cached after all. */
  public static final String UNPREPARED = "an error, in the driver's log";

  static final int VERSION = 1;

  public static ScanEvent of(
      FileSourceScanExec scan, String whyNotCached, Map<String, SQLMetric> metrics) {
    return of(tableOf(scan), whyNotCached, metrics);
  }

  public static ScanEvent of(String table, String whyNotCached, Map<String, SQLMetric> metrics) {
    Map<String, Long> ids = new TreeMap<>();
    metrics.forEach((key, metric) -> ids.put(key, metric.id()));
    return new ScanEvent(VERSION, table, whyNotCached, ids);
  }

  /** A table's name as the tab shows it. */
  public static String nameOf(TableIdentifier table) {
    return table.unquotedString().replaceFirst("^spark_catalog\\.", "");
  }

  private static String tableOf(FileSourceScanExec scan) {
    if (scan.tableIdentifier().isDefined()) {
      return nameOf(scan.tableIdentifier().get());
    }
    List<SourcePath> roots =
        Scala.<org.apache.hadoop.fs.Path>toJava(scan.relation().location().rootPaths()).stream()
            .limit(2)
            .map(root -> SourcePath.of(root.toUri()))
            .toList();
    if (roots.isEmpty()) {
      return "(no files)";
    }
    return (roots.size() == 1 ? roots.get(0) : roots.get(0).table()).toString();
  }
}
