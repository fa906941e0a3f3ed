package dev.larder.spark.internal.table.iceberg;

import dev.larder.spark.internal.shim.Scala;
import dev.larder.spark.internal.table.RowGroupReader;
import java.io.IOException;
import java.util.function.LongConsumer;
import org.apache.spark.rdd.InputFileBlockHolder;
import org.apache.spark.sql.connector.metric.CustomTaskMetric;
import org.apache.spark.sql.connector.read.PartitionReader;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One of Iceberg's readers at work on a task. Its errors pass through as they are. Iceberg sets the
 * file for {@code input_file_name()} as it opens one, and clears it as it closes, so this class
 * puts back what the scan had set.
 */
final class IcebergReader implements RowGroupReader {
  private static final Logger LOG = LoggerFactory.getLogger(IcebergReader.class);

  private final PartitionReader<?> reader;
  private final LongConsumer deleted;
  private boolean isOpen;
  private boolean hasEnded;

  /** Takes over a reader, and in the end says how many deleted rows it has met. */
  IcebergReader(PartitionReader<?> reader, LongConsumer deleted) {
    this.reader = reader;
    this.deleted = deleted;
  }

  @Override
  public @Nullable Object next() {
    Runnable restore = isOpen ? null : currentFile();
    isOpen = true;
    try {
      hasEnded = hasEnded || !reader.next();
      return hasEnded ? null : reader.get();
    } catch (IOException e) {
      throw Scala.unchecked(e);
    } finally {
      if (restore != null) {
        restore.run();
      }
    }
  }

  @Override
  public void close() {
    Runnable restore = currentFile();
    try (reader) {
      for (CustomTaskMetric metric : reader.currentMetricsValues()) {
        if (metric.name().equals(IcebergScanRdd.DELETES)) {
          deleted.accept(metric.value());
        }
      }
    } catch (IOException e) {
      LOG.debug("Could not close Iceberg's reader", e);
    } finally {
      restore.run();
    }
  }

  /** What makes the thread's current file the current one again. */
  private static Runnable currentFile() {
    String path = InputFileBlockHolder.getInputFilePath().toString();
    long start = InputFileBlockHolder.getStartOffset();
    long length = InputFileBlockHolder.getLength();
    return start < 0
        ? InputFileBlockHolder::unset
        : () -> InputFileBlockHolder.set(path, start, length);
  }
}
