package dev.larder.spark.internal.scan;

import dev.larder.internal.entry.EntryKey;
import dev.larder.internal.entry.EntryKind;
import dev.larder.internal.fiber.FiberFormat;
import dev.larder.spark.internal.metrics.ScanMetrics;
import dev.larder.spark.internal.predicate.JoinFilters;
import dev.larder.spark.internal.predicate.JoinKeys;
import dev.larder.spark.internal.predicate.ScanFilters;
import dev.larder.spark.internal.table.DataFile;
import dev.larder.spark.internal.table.IndexMatches;
import dev.larder.spark.internal.table.RowGroup;
import dev.larder.spark.internal.table.TableSplit;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.TimeZone;
import org.apache.spark.sql.catalyst.InternalRow;
import org.jspecify.annotations.Nullable;

/** Reads the splits of one scan through the cache. Each task has a copy of its own. */
public final class CachedScan implements Serializable {
  private static final long serialVersionUID = 1;

  private final ScanSpec spec;
  private final ScanFilters filters;
  private final List<JoinKeys> joinKeys;
  private final ScanMetrics metrics;
  private final @Nullable ScanDemand demand;

  /**
   * The buffers of the last split, for the next to reuse. It is null while they are in use, as a
   * task reads two splits at once when an RDD is zipped with itself.
   */
  private transient @Nullable BatchBuilder spare;

  /** Creates a scan, with a demand if kernels take its rows. */
  public CachedScan(
      ScanSpec spec,
      ScanFilters filters,
      List<JoinKeys> joinKeys,
      ScanMetrics metrics,
      @Nullable ScanDemand demand) {
    this.demand = demand;
    this.spec = spec;
    this.filters = filters;
    this.joinKeys = joinKeys;
    this.metrics = metrics;
  }

  /**
   * Opens a split. If this throws, no row has been given out, and the caller falls back to the
   * stock reader. After that, the only errors are those of the stock reader.
   *
   * @param matches the rows that indexes left, or null if no index was used
   * @return the split's batches or rows, as {@link ScanSpec#output} says
   */
  public scala.collection.Iterator<?> open(
      TableSplit split,
      InternalRow partitionValues,
      @Nullable IndexMatches matches,
      ScanServices services) {
    BatchBuilder batches = takeBuilder(services.joinFilters());
    batches.startFile(partitionValues);
    SplitContext context =
        new SplitContext(
            spec,
            split,
            services,
            batches,
            filters.pushed(),
            TimeZone.getDefault().getID(),
            metrics,
            matches);
    return new SplitIterator(context, () -> spare = batches);
  }

  /** The key of a fiber. Keys are stored, so their text must not change. */
  public static EntryKey fiberKey(DataFile file, RowGroup group, String columnKey, String zone) {
    return file.key(
        EntryKind.FIBER, FiberFormat.VERSION + "/" + group.index() + "/" + columnKey + "/" + zone);
  }

  /** The keys of all the fibers of a split, given those of its columns. */
  public static List<EntryKey> fiberKeys(DataFile file, List<String> columnKeys) {
    String zone = TimeZone.getDefault().getID();
    List<EntryKey> keys = new ArrayList<>();
    for (RowGroup group : file.rowGroupsOfSplit()) {
      for (String column : columnKeys) {
        keys.add(fiberKey(file, group, column, zone));
      }
    }
    return keys;
  }

  private BatchBuilder takeBuilder(JoinFilters joinFilters) {
    BatchBuilder builder = spare;
    spare = null;
    if (builder != null) {
      return builder;
    }
    return new BatchBuilder(
        spec,
        filters,
        joinKeys.stream().map(joinFilters::of).filter(Objects::nonNull).toList(),
        demand);
  }
}
