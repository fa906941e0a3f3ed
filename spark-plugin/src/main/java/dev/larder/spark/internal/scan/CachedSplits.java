package dev.larder.spark.internal.scan;

import dev.larder.internal.client.NodeCache;
import dev.larder.spark.internal.table.TableSplit;
import java.io.IOException;
import java.io.Serializable;
import java.util.List;
import org.apache.spark.sql.execution.datasources.PartitionedFile;

/** A scan of any table format, as a job that reads only the cache needs it. */
public interface CachedSplits extends Serializable {
  ScanSpec spec();

  /** For each column, the part of its key that is the same for all splits. */
  List<String> columnKeys();

  /**
   * Opens a split, for its keys and row groups. What its readers do is not counted.
   *
   * @throws IOException if the scan would leave the split to the format's own reader
   */
  TableSplit openCached(PartitionedFile split, NodeCache cache) throws IOException;
}
