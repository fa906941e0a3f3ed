package dev.larder.spark.internal.scan;

import dev.larder.spark.internal.fill.Stretch;
import dev.larder.spark.internal.fill.TaskScope;
import dev.larder.spark.internal.source.RowGroup;
import dev.larder.spark.internal.source.SourceReader;
import dev.larder.spark.internal.stock.StockRead;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads row groups exactly as Spark would, skipping the pages that its filters rule out. It can
 * have them filled behind the query. Where Spark found no row, only the filters' columns are
 * filled, which lets the cache say the same next time; where the footer alone said so, nothing is.
 */
final class StockPart implements Part {
  private final SplitContext context;
  private final @Nullable Stretch toFill;
  private final SourceReader source;
  private final StockRead reader;
  private boolean gaveRows;
  private boolean reading;
  private boolean ended;

  StockPart(SplitContext context, List<RowGroup> groups) {
    this(context, groups, null);
  }

  StockPart(SplitContext context, List<RowGroup> groups, @Nullable Stretch toFill) {
    this.context = context;
    this.toFill = toFill;
    source = toFill == null ? context.file().newReader() : context.newReaderForAFill();
    boolean opened = false;
    try {
      reader = context.read(groups, source);
      opened = true;
    } finally {
      if (!opened) {
        source.close();
      }
    }
  }

  @Override
  public @Nullable Object next() {
    reading = true;
    Object item = reader.next();
    reading = false;
    gaveRows |= item != null;
    ended = item == null;
    return item;
  }

  @Override
  public void close() {
    reader.close();
    context.countBytes(source);
    boolean failed = reading || SplitContext.isKilled();
    if (toFill == null || failed) {
      source.close();
      return;
    }
    Stretch wanted = toFill;
    if (ended && !gaveRows) {
      FooterVerdicts.noteRuledOut(context, toFill);
      wanted = toFill.only(source.hasTouchedData() ? context.spec().filterColumns : List.of());
    }
    if (wanted.keys().isEmpty()) {
      source.close();
    } else {
      context.metrics().add(ScanMetrics.MISSES, wanted.keys().size());
      context.executor().filler().defer(wanted, source, TaskScope.current());
    }
  }
}
