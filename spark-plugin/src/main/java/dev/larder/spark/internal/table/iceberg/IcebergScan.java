package dev.larder.spark.internal.table.iceberg;

import dev.larder.internal.client.NodeCache;
import dev.larder.spark.internal.metrics.ScanMetrics;
import dev.larder.spark.internal.scan.CachedSplits;
import dev.larder.spark.internal.scan.ScanSpec;
import dev.larder.spark.internal.source.Spool;
import dev.larder.spark.internal.table.RowGroupReader;
import dev.larder.spark.internal.table.TableSplit;
import java.io.IOException;
import java.net.URI;
import java.util.List;
import java.util.function.LongConsumer;
import org.apache.spark.sql.connector.read.InputPartition;
import org.apache.spark.sql.execution.datasources.PartitionedFile;

/**
 * Describes an Iceberg scan to its tasks.
 *
 * @param spec for a split that has no deletes
 * @param namespace a digest of the session's cache namespace
 * @param columnKeys for each of the readers' fields, the part of its key that all splits share
 * @param location the table's folder
 */
public record IcebergScan(
    ScanSpec spec,
    IcebergRelease release,
    IcebergReaders readers,
    String namespace,
    List<String> columnKeys,
    URI location)
    implements CachedSplits {
  @Override
  public TableSplit openCached(PartitionedFile split, NodeCache cache) throws IOException {
    try (TaskFiles files = new TaskFiles(this, cache, bytes -> {})) {
      return new IcebergSplit(
          this,
          files.open((FileTask) split),
          Spool.Area.NONE,
          ScanMetrics.unreported(),
          rows -> {});
    }
  }

  /** Opens Iceberg's reader of a partition, which gives what the scan's consumer expects. */
  RowGroupReader openStock(InputPartition partition, LongConsumer deleted) {
    return readers.stock(partition, spec.output() == ScanSpec.Output.BATCHES, deleted);
  }
}
