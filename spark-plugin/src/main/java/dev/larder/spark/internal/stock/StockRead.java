package dev.larder.spark.internal.stock;

import dev.larder.spark.internal.shim.Fields;
import dev.larder.spark.internal.source.RowGroup;
import dev.larder.spark.internal.source.RowSpans;
import dev.larder.spark.internal.source.SourceFormat;
import dev.larder.spark.internal.source.SourceReader;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.execution.datasources.PartitionedFile;
import org.apache.spark.sql.internal.SQLConf;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import scala.Function1;
import scala.collection.Iterator;

/** One of Spark's readers at work on a file. Its errors pass through as they are. */
public final class StockRead implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(StockRead.class);

  /** Of rows by its type, but in truth of batches when the reader was built to return them. */
  private final Iterator<?> items;

  /** The settings that the reader finds on its thread, or null for the task's. */
  private final @Nullable SQLConf conf;

  private StockRead(Iterator<?> items, @Nullable SQLConf conf) {
    this.items = items;
    this.conf = conf;
  }

  /** Reads row groups with no partition values, and with no settings but the given ones. */
  static StockRead openUnder(
      SQLConf conf,
      Function1<PartitionedFile, Iterator<InternalRow>> reader,
      PartitionedFile split,
      List<RowGroup> groups,
      SourceReader source) {
    return new StockRead(
        SQLConf.withExistingConf(
            conf, () -> open(reader, split, InternalRow.empty(), groups, source).items),
        conf);
  }

  /**
   * Reads consecutive row groups, or with none the whole split, through a source that has the
   * footer at hand.
   */
  public static StockRead open(
      Function1<PartitionedFile, Iterator<InternalRow>> reader,
      PartitionedFile split,
      InternalRow partitionValues,
      List<RowGroup> groups,
      SourceReader source) {
    long start = groups.isEmpty() ? split.start() : groups.get(0).anchor();
    long length =
        groups.isEmpty() ? split.length() : groups.get(groups.size() - 1).anchor() + 1 - start;
    return open(reader, split, partitionValues, start, length, source);
  }

  /** Reads at least some rows of consecutive row groups. ORC's reader must be one of batches. */
  public static StockRead openSpans(
      Function1<PartitionedFile, Iterator<InternalRow>> reader,
      SourceFormat format,
      PartitionedFile split,
      List<RowSpans> spans,
      SourceReader source)
      throws ReflectiveOperationException, IOException {
    List<RowGroup> groups = spans.stream().map(RowSpans::group).toList();
    StockRead read =
        format == SourceFormat.ORC
            ? open(reader, split, split.partitionValues(), 0, 0, source)
            : open(reader, split, split.partitionValues(), groups, source);
    try {
      Object inner = Fields.get(read.items, "rowReader");
      if (format == SourceFormat.ORC) {
        OrcSpans.narrow(inner, spans, source);
      } else {
        ParquetSpans.narrow(inner, spans);
      }
      return read;
    } catch (ReflectiveOperationException | IOException | RuntimeException | LinkageError e) {
      read.close();
      throw e;
    }
  }

  private static StockRead open(
      Function1<PartitionedFile, Iterator<InternalRow>> reader,
      PartitionedFile split,
      InternalRow partitionValues,
      long start,
      long length,
      SourceReader source) {
    Path routed = source.path();
    PartitionedFile range =
        new PartitionedFile(
            partitionValues,
            split.filePath(),
            start,
            length,
            new String[0],
            split.modificationTime(),
            split.fileSize(),
            split.otherConstantMetadataColumnValues()) {
          @Override
          public Path toPath() {
            return routed;
          }
        };
    return new StockRead(reader.apply(range), null);
  }

  /** The next batch or row, which is valid until the one after, or null at the end. */
  public @Nullable Object next() {
    return conf == null ? advance() : SQLConf.withExistingConf(conf, this::advance);
  }

  private @Nullable Object advance() {
    return items.hasNext() ? items.next() : null;
  }

  @Override
  public void close() {
    try {
      if (items instanceof Closeable reader) {
        reader.close();
      }
    } catch (IOException e) {
      LOG.debug("Could not close Spark's reader", e);
    }
  }
}
