package dev.larder.spark.internal.stock;

import dev.larder.spark.internal.shim.Fields;
import dev.larder.spark.internal.source.SourceFormat;
import dev.larder.spark.internal.source.SourceInput;
import dev.larder.spark.internal.table.RowGroup;
import dev.larder.spark.internal.table.RowGroupReader;
import dev.larder.spark.internal.table.RowSpans;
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
public final class SparkFileReader implements RowGroupReader {
  private static final Logger LOG = LoggerFactory.getLogger(SparkFileReader.class);

  /** Spark declares an iterator of rows, but a reader that was built for batches gives those. */
  private final Iterator<?> items;

  /** The SQL settings that the reader finds on its thread, or null to leave it the task's. */
  private final @Nullable SQLConf conf;

  /** Takes over an iterator like those of Spark's readers, and closes it if it can be closed. */
  public SparkFileReader(Iterator<?> items) {
    this(items, null);
  }

  private SparkFileReader(Iterator<?> items, @Nullable SQLConf conf) {
    this.items = items;
    this.conf = conf;
  }

  /** Opens a reader with no partition values, which sees no SQL settings but the given ones. */
  static SparkFileReader openUnder(
      SQLConf conf,
      Function1<PartitionedFile, Iterator<InternalRow>> reader,
      PartitionedFile split,
      List<RowGroup> groups,
      SourceInput input) {
    PartitionedFile range = rangeOf(split, InternalRow.empty(), groups, input);
    return new SparkFileReader(SQLConf.withExistingConf(conf, () -> reader.apply(range)), conf);
  }

  /** Opens a reader on consecutive row groups, or on the whole split if none is given. */
  public static SparkFileReader open(
      Function1<PartitionedFile, Iterator<InternalRow>> reader,
      PartitionedFile split,
      List<RowGroup> groups,
      SourceInput input) {
    return new SparkFileReader(
        reader.apply(rangeOf(split, split.partitionValues(), groups, input)), null);
  }

  /**
   * Opens a reader that gives at least the rows in some spans. For ORC it must be one of batches.
   *
   * @throws IOException also if this Spark's reader lacks the fields by which it is narrowed
   */
  public static SparkFileReader openSpans(
      Function1<PartitionedFile, Iterator<InternalRow>> reader,
      SourceFormat format,
      PartitionedFile split,
      List<RowSpans> spans,
      SourceInput input)
      throws IOException {
    SparkFileReader opened =
        format == SourceFormat.ORC
            ? new SparkFileReader(
                reader.apply(rangeOf(split, split.partitionValues(), 0, 0, input)), null)
            : open(reader, split, spans.stream().map(RowSpans::group).toList(), input);
    try {
      Object inner = Fields.get(opened.items, "rowReader");
      if (format == SourceFormat.ORC) {
        OrcSpans.narrow(inner, spans, input);
      } else {
        ParquetSpans.narrow(inner, spans);
      }
      return opened;
    } catch (ReflectiveOperationException | IOException | RuntimeException | LinkageError e) {
      opened.close();
      throw new IOException(e);
    }
  }

  private static PartitionedFile rangeOf(
      PartitionedFile split,
      InternalRow partitionValues,
      List<RowGroup> groups,
      SourceInput input) {
    long start = groups.isEmpty() ? split.start() : groups.get(0).anchor();
    long length =
        groups.isEmpty() ? split.length() : groups.get(groups.size() - 1).anchor() + 1 - start;
    return rangeOf(split, partitionValues, start, length, input);
  }

  /** A byte range of the split's file, which Spark's reader will read through the given input. */
  private static PartitionedFile rangeOf(
      PartitionedFile split,
      InternalRow partitionValues,
      long start,
      long length,
      SourceInput input) {
    Path routed = input.path();
    return new PartitionedFile(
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
  }

  @Override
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
