package dev.larder.spark.internal.scan;

import dev.larder.internal.client.NodeCache;
import dev.larder.internal.entry.EntryKey;
import dev.larder.internal.entry.EntryKind;
import dev.larder.internal.fiber.FiberFormat;
import dev.larder.spark.internal.fill.Stretch;
import dev.larder.spark.internal.host.LarderExecutor;
import dev.larder.spark.internal.index.lookup.Matches;
import dev.larder.spark.internal.predicate.RowPredicate;
import dev.larder.spark.internal.source.RowGroup;
import dev.larder.spark.internal.source.RowSpans;
import dev.larder.spark.internal.source.SourceFile;
import dev.larder.spark.internal.source.SourceReader;
import dev.larder.spark.internal.source.Spool;
import dev.larder.spark.internal.stock.StockRead;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.TaskContext;
import org.jspecify.annotations.Nullable;

/**
 * What the parts of one split's reading share.
 *
 * @param pushed all that Spark's reader may skip rows by
 * @param zone the JVM's time zone, on which ORC's timestamps and legacy ones depend
 * @param matches null where no index was used
 */
record SplitContext(
    ScanSpec spec,
    SourceFile file,
    LarderExecutor executor,
    NodeCache cache,
    BatchBuilder batches,
    @Nullable RowPredicate pushed,
    String zone,
    ScanMetrics metrics,
    @Nullable Matches matches) {

  int columnCount() {
    return spec.columnKeys().size();
  }

  EntryKey key(RowGroup group, int column) {
    return file.key(
        EntryKind.FIBER,
        FiberFormat.VERSION
            + "/"
            + group.index()
            + "/"
            + spec.columnKeys().get(column)
            + "/"
            + zone);
  }

  /** Some columns of consecutive row groups, to be filled. */
  Stretch stretch(List<RowGroup> groups, List<Integer> columns) {
    List<EntryKey> keys = new ArrayList<>();
    groups.forEach(group -> columns.forEach(column -> keys.add(key(group, column))));
    long bytes = groups.stream().mapToLong(RowGroup::bytes).sum();
    return new Stretch(
        spec.decoding,
        zone,
        file,
        groups,
        columns,
        columns.stream().map(batches.types()::get).toList(),
        keys,
        bytes * columns.size() / Math.max(columns.size(), spec.columnsInFile));
  }

  /** A way into the file for a read that a fill may follow. A remote file is then read once. */
  SourceReader newReaderForAFill() {
    SourceReader source = file.newReader();
    if (!file.isLocal()) {
      source.keepIn(new Spool(executor.spools()));
    }
    return source;
  }

  /** Opens the scan's own reader on consecutive row groups, or with none on the whole split. */
  StockRead read(List<RowGroup> groups, SourceReader source) {
    return StockRead.open(
        spec.reader.get(), file.split(), file.split().partitionValues(), groups, source);
  }

  /** The same, but it gives batches even where the scan is too wide for them. */
  StockRead readBatches(List<RowGroup> groups, SourceReader source) {
    return StockRead.open(
        spec.reader.ofBatches(), file.split(), file.split().partitionValues(), groups, source);
  }

  /** Opens the scan's own reader on at least some rows of consecutive row groups. */
  StockRead readSpans(List<RowSpans> spans, SourceReader source)
      throws ReflectiveOperationException, IOException {
    return StockRead.openSpans(spec.reader.ofBatches(), spec.format, file.split(), spans, source);
  }

  /** The footer entry has no columns' sizes, so each counts as an equal share of its row group. */
  void countHits(List<CachedGroup> groups, int columns) {
    long bytes = groups.stream().mapToLong(group -> group.group().bytes()).sum();
    metrics.add(ScanMetrics.HITS, (long) groups.size() * columns);
    metrics.add(
        ScanMetrics.SAVED_BYTES,
        bytes * columns / Math.max(1, Math.max(columns, spec.columnsInFile)));
  }

  static boolean isWarming() {
    TaskContext task = TaskContext.get();
    return task != null && task.getLocalProperty(ScanFunction.WARMING) != null;
  }

  void countBytes(SourceReader source) {
    metrics.add(ScanMetrics.SOURCE_BYTES, source.takeBytesRead());
  }

  static boolean isKilled() {
    TaskContext task = TaskContext.get();
    return task != null && task.isInterrupted();
  }

  /** Keeps a task that is being killed from mistaking that for a fault to work around. */
  static void stopIfKilled() {
    TaskContext task = TaskContext.get();
    if (task != null) {
      task.killTaskIfInterrupted();
    }
  }
}
