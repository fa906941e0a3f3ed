package dev.larder.spark.internal.scan;

import dev.larder.spark.internal.fill.Stretch;
import dev.larder.spark.internal.fill.TaskScope;
import dev.larder.spark.internal.index.lookup.Matches;
import dev.larder.spark.internal.memo.Digest;
import dev.larder.spark.internal.memo.RecentMap;
import dev.larder.spark.internal.source.RowGroup;
import dev.larder.spark.internal.source.RowSpans;
import dev.larder.spark.internal.source.SourceReader;
import dev.larder.spark.internal.stock.StockRead;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads from the source only the pages that hold an index's matches. One lookup does not pay for a
 * fill of whole row groups, so that is left behind the second.
 */
final class MatchingPages implements Part {
  /** Passing over fewer rows costs Spark's reader more than decoding them. */
  private static final int LEAST_GAP_ROWS = 32;

  private static final Logger LOG = LoggerFactory.getLogger(MatchingPages.class);

  private final SplitContext context;
  private final @Nullable Stretch toFill;
  private final SourceReader source;
  private final StockRead reader;
  private boolean reading;

  private MatchingPages(
      SplitContext context, @Nullable Stretch toFill, SourceReader source, StockRead reader) {
    this.context = context;
    this.toFill = toFill;
    this.source = source;
    this.reader = reader;
  }

  /** Null if the matches are all over the stretch, or Spark's reader cannot be narrowed. */
  static @Nullable MatchingPages open(SplitContext context, Matches matches, Stretch stretch) {
    List<RowSpans> spans = new ArrayList<>();
    for (RowGroup group : stretch.groups()) {
      double valueBytes = (double) group.bytes() / group.rows() / context.spec().columnsInFile;
      long gap = (long) (context.file().version().seekBytes() / valueBytes);
      spans.add(matches.spans(group, Math.max(LEAST_GAP_ROWS, gap)));
    }
    if (spans.stream().mapToLong(RowSpans::rows).sum() > stretch.rows() / 2) {
      return null;
    }
    boolean fills = context.spec().cachesFibers && isDueAFill(context, stretch);
    SourceReader source = fills ? context.newReaderForAFill() : context.file().newReader();
    try {
      StockRead reader = context.readSpans(spans, source);
      if (context.spec().cachesFibers) {
        context.metrics().add(ScanMetrics.MISSES, stretch.keys().size());
      }
      return new MatchingPages(context, fills ? stretch : null, source, reader);
    } catch (Exception | LinkageError e) {
      source.close();
      SplitContext.stopIfKilled();
      LOG.info(
          "Larder reads whole row groups of {}: {}",
          context.file().split().filePath(),
          e.toString());
      context.metrics().add(ScanMetrics.FALLBACKS, 1);
      return null;
    }
  }

  /** At the second lookup, and then ever more seldom if the cache does not keep the fibers. */
  private static boolean isDueAFill(SplitContext context, Stretch stretch) {
    RecentMap<Digest, Integer> lookups = context.executor().coldLookups();
    Digest key = Digest.ofKeys(stretch.keys().subList(0, 1));
    int count = Objects.requireNonNullElse(lookups.get(key), 0) + 1;
    lookups.put(key, count);
    return count > 1
        && Integer.bitCount(count) == 1
        && !context.executor().filler().isUnfillable(stretch);
  }

  @Override
  public @Nullable Object next() {
    reading = true;
    Object item = reader.next();
    reading = false;
    return item;
  }

  @Override
  public void close() {
    reader.close();
    context.countBytes(source);
    if (toFill == null || reading || SplitContext.isKilled()) {
      source.close();
    } else {
      context.executor().filler().defer(toFill, source, TaskScope.current());
    }
  }
}
