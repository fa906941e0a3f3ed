package dev.larder.spark.internal.table.iceberg;

import dev.larder.internal.client.NodeCache;
import dev.larder.internal.entry.EntryKey;
import dev.larder.internal.entry.SourcePath;
import dev.larder.spark.internal.scan.CachedScan;
import dev.larder.spark.internal.source.SourceFile;
import dev.larder.spark.internal.source.SourceFiles;
import dev.larder.spark.internal.source.SourceFormat;
import dev.larder.spark.internal.source.UncacheableException;
import java.io.IOException;
import java.util.List;
import java.util.function.LongConsumer;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.execution.datasources.PartitionedFile;

/** Opens the files of one Spark task's splits of an Iceberg scan, and finds their keys. */
final class TaskFiles implements AutoCloseable {
  private final IcebergFiles locator;
  private final ColumnKeys keys;
  private final SourceFiles files;

  TaskFiles(IcebergScan scan, NodeCache cache, LongConsumer bytesRead) {
    locator = new IcebergFiles(scan.readers().partitions().io(), SourcePath.of(scan.location()));
    keys = new ColumnKeys(scan, locator);
    files =
        new SourceFiles(
            new Configuration(false),
            locator,
            SourceFormat.PARQUET,
            scan.namespace(),
            cache,
            bytesRead);
  }

  /**
   * Announces the splits that will be opened, in order, so that their fibers are looked up ahead.
   */
  void expect(List<PartitionedFile> splits) {
    files.expect(splits, this::fiberKeys);
  }

  /**
   * Asks the source for the versions of a split's data file and delete files. The caller calls
   * {@link SourceFile#settle} once it has opened the first reader.
   *
   * @throws IOException if the split must be left to Iceberg, which reports any fault itself
   */
  IcebergSplit.Opened open(FileTask task) throws IOException {
    List<String> ofColumns;
    try {
      ofColumns = keysOf(task);
    } catch (IOException | RuntimeException e) {
      files.passOver(task);
      throw e;
    }
    return new IcebergSplit.Opened(
        files.open(task), ofColumns, locator.confOf(task.dataFile()), keys.settingsOf(task));
  }

  private List<String> keysOf(FileTask task) throws IOException {
    String whyNot = task.whyUncacheable();
    if (whyNot != null) {
      throw new UncacheableException(whyNot);
    }
    return keys.of(task);
  }

  private List<EntryKey> fiberKeys(SourceFile file) {
    try {
      return CachedScan.fiberKeys(file, keysOf((FileTask) file.split()));
    } catch (IOException | RuntimeException metAgainInItsTurn) {
      return List.of();
    }
  }

  @Override
  public void close() {
    files.close();
  }
}
