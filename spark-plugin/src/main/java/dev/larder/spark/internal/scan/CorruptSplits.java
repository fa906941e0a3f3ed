package dev.larder.spark.internal.scan;

import dev.larder.internal.entry.EntryKey;
import dev.larder.internal.entry.EntryReader;
import dev.larder.spark.internal.fill.Stretch;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps Spark's rows under {@code ignoreCorruptFiles}. Spark drops the rest of a split from the
 * first batch that it cannot read, so the rows then depend on every page that its reader touches.
 * Larder may skip pages only in a split that it knows to be sound, and fibers of all its row groups
 * are the proof, since only a whole decoding makes one. Any other split is read as a whole by
 * Spark's reader, and filled behind the query.
 */
final class CorruptSplits {

  private CorruptSplits() {}

  /** The part that reads the whole split, or null if the split is known to be sound. */
  static @Nullable Part unlessSound(SplitContext context) {
    List<Integer> columns = IntStream.range(0, context.columnCount()).boxed().toList();
    if (columns.isEmpty() || !context.spec().cachesFibers) {
      return new StockPart(context, List.of());
    }
    Stretch all = context.stretch(context.file().rowGroupsOfSplit(), columns);
    Stretch missing = missing(context, all);
    if (!missing.keys().isEmpty()
        && context
            .executor()
            .filler()
            .hasten(
                missing,
                Set.copyOf(all.keys()),
                Miss.waitMillis(missing),
                SplitContext::isKilled)) {
      missing = missing(context, all);
    }
    if (missing.keys().isEmpty()) {
      return null;
    } else if (FooterVerdicts.isKnownRuledOut(context, all)) {
      context.metrics().add(ScanMetrics.ROWS_SKIPPED, all.rows());
      return Part.EMPTY;
    }
    boolean fills = !context.executor().filler().isUnfillable(missing);
    return new StockPart(context, List.of(), fills ? missing : null);
  }

  /** The columns that some row group lacks. */
  private static Stretch missing(SplitContext context, Stretch all) {
    List<EntryKey> keys = all.keys();
    Set<Integer> columns = new HashSet<>();
    for (int from = 0; from < keys.size(); from += SplitPlanner.LOOKUP_FIBERS) {
      int place = from;
      int to = Math.min(keys.size(), from + SplitPlanner.LOOKUP_FIBERS);
      for (EntryReader entry : context.cache().open(keys.subList(from, to))) {
        if (entry == null) {
          columns.add(place % context.columnCount());
        } else {
          entry.close();
        }
        place++;
      }
    }
    return all.only(columns);
  }
}
